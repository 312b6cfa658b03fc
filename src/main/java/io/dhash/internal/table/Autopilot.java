package io.dhash.internal.table;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Census;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.Bell;
import io.dhash.internal.maintenance.Chore;
import org.jspecify.annotations.Nullable;

/** The rebuilds that nobody asks for: growing, shrinking and reseeding. */
final class Autopilot {
  /**
   * A writer reports about once in 50 inserts, since shortcuts do not. At five buckets for each,
   * writers alone end a rebuild before the load is up by 1/4.
   */
  private static final int BUCKETS_PER_HELP = 8 * Census.REPORT_EVERY;

  /** How soon to look again when other movers have all the lanes that are left. */
  private static final long LANES_BUSY_NANOS = 1_000_000;

  private final DynamicTable tables;
  private final Buckets buckets;
  private final Rebuilder rebuilder;
  private final Sizing sizing;
  private final Census census;
  private final FloodWatch floods;
  private final Bell bell;

  Autopilot(
      DynamicTable tables,
      Buckets buckets,
      Rebuilder rebuilder,
      Sizing sizing,
      Census census,
      FloodWatch floods,
      Bell bell) {
    this.tables = tables;
    this.buckets = buckets;
    this.rebuilder = rebuilder;
    this.sizing = sizing;
    this.census = census;
    this.floods = floods;
    this.bell = bell;
  }

  /** For a writer whose change has just moved the size estimate. Bounded work. */
  void onSizeChange(Visitor visitor, boolean grew) {
    Table table = tables.current();
    Rebuild rebuild = table.plannedRebuild();
    long size = census.estimate();
    // During a shrink, the new table is the one that inserts can overfill.
    long smallest =
        rebuild == null ? table.buckets() : Math.min(table.buckets(), rebuild.target().buckets());
    if (sizing.wanted(size, smallest) != smallest) {
      bell.ring();
      if (grew && Sizing.isOverloaded(size, smallest)) {
        help(visitor, table, size, Sizing.sparseness(table.buckets(), smallest));
      }
    }
  }

  private void help(Visitor visitor, Table table, long size, long sparseness) {
    try {
      Rebuild rebuild = table.plannedRebuild();
      if (rebuild == null) {
        rebuild = planResize(table, size);
      }
      if (rebuild != null) {
        rebuilder.advance(visitor, rebuild, BUCKETS_PER_HELP * sparseness);
      }
    } catch (Throwable notThisCalls) {
      // A user's hash has thrown for another key, or the JVM is out of stack or heap. The writer's
      // own call has succeeded and must say so. Maintenance reports what persists.
    }
  }

  /** Does a step of the rebuild that is planned, if any. Returns the delay until the next. */
  long advance(Visitor visitor) {
    Table table = tables.current();
    Rebuild rebuild = table.plannedRebuild();
    if (rebuild == null) {
      return table.prefaultSome() ? Chore.AGAIN : Chore.SLEEP;
    }
    if (rebuild.target().prefaultSome()) {
      return Chore.AGAIN;
    }
    if (rebuild.isAttended()) {
      return Chore.SLEEP;
    }
    return rebuilder.advance(visitor, rebuild, Rebuilder.BUCKETS_PER_STEP)
        ? Chore.AGAIN
        : LANES_BUSY_NANOS;
  }

  /** Plans a rebuild if one is called for. Returns the delay until the next look. */
  long decide(Visitor visitor, long now) {
    Table table = tables.current();
    if (table.plannedRebuild() != null) {
      return Chore.SLEEP; // Its end rings the bell.
    }
    long size = census.count();
    if (floods.isDue(now) && answerFlood(visitor, table, size, now)) {
      return Chore.AGAIN;
    }
    if (sizing.wanted(size, table.buckets()) != table.buckets()) {
      return planResize(table, size) != null ? Chore.AGAIN : Chore.TICK;
    }
    return floods.hasSuspect() ? Chore.TICK : Chore.SLEEP;
  }

  private @Nullable Rebuild planResize(Table table, long size) {
    long wanted = sizing.wanted(size, table.buckets());
    if (!rebuilder.mayPlan(table, wanted)) {
      return null;
    }
    Cause cause = wanted > table.buckets() ? Cause.GROW : Cause.SHRINK;
    return rebuilder.plan(table, new Table.Shape(wanted, table.hasher(), table.seed()), cause);
  }

  private boolean answerFlood(Visitor visitor, Table table, long size, long now) {
    long wanted = sizing.wanted(size, table.buckets());
    if (!rebuilder.mayPlan(table, wanted)) {
      return false;
    }
    long key = floods.takeSuspect();
    int length =
        buckets.length(table, table.head(table.bucket(visitor, key)), FloodWatch.MAX_COUNTED);
    if (length <= FloodWatch.limit(size, table.buckets())) {
      return false;
    }
    return floods.answer(
        now,
        length,
        table.hasher(),
        hasher ->
            rebuilder.plan(table, new Table.Shape(wanted, hasher, Seeds.next()), Cause.FLOOD)
                != null,
        () -> table.plannedRebuild() != null);
  }
}
