package io.dhash.internal.relativistic;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Census;
import io.dhash.internal.engine.RequestedRebuild;
import io.dhash.internal.maintenance.Bell;
import io.dhash.internal.maintenance.Chore;
import io.dhash.internal.table.Sizing;
import org.jspecify.annotations.Nullable;

/** The resizes that nobody asks for. */
final class Autopilot {
  /**
   * An expansion comes to a bucket about three times, so writers end it as the load rises by 1/5.
   */
  private static final int BUCKETS_PER_HELP = 16 * Census.REPORT_EVERY;

  private final Tables tables;
  private final Sizing sizing;
  private final Census census;
  private final Bell bell;

  /** The pause after a step that got nowhere. It doubles, since a reader may be gone for long. */
  private long pause;

  Autopilot(Tables tables, Sizing sizing, Census census, Bell bell) {
    this.tables = tables;
    this.sizing = sizing;
    this.census = census;
    this.bell = bell;
  }

  /** For a writer whose change has just moved the size estimate. Its operation is over. */
  void onSizeChange(Walker writer, boolean grew) {
    Heads table = tables.oldest();
    Resize resize = table.resize();
    long size = census.estimate();
    long buckets = Math.min(table.buckets(), (resize == null ? table : resize.target).buckets());
    if (sizing.wanted(size, buckets) == buckets) {
      return;
    }
    bell.ring();
    if (grew && Sizing.isOverloaded(size, buckets)) {
      try {
        resize = resize == null ? plan(table, size) : resize;
        if (resize != null) {
          // A table that shrinks is mostly empty, so the same work gets through more of it.
          tables.advance(
              writer, resize, BUCKETS_PER_HELP * Sizing.sparseness(table.buckets(), buckets));
        }
      } catch (VirtualMachineError outOfStackOrHeap) {
        // The writer's own call has succeeded and must say so.
      }
    }
  }

  /** Does a step of a resize that is under way. Returns the delay until the next. */
  long advance(Walker own, Resize resize) {
    if (resize.isAttended()) {
      return Chore.SLEEP;
    }
    boolean advanced = tables.advance(own, resize, Tables.BUCKETS_PER_STEP);
    pause =
        advanced ? Chore.AGAIN : Math.clamp(2 * pause, RequestedRebuild.PAUSE_NANOS, Chore.TICK);
    return pause;
  }

  /** Plans a resize if one is called for. Returns the delay until the next look. */
  long decide(Heads table) {
    long size = census.count();
    if (sizing.wanted(size, table.buckets()) == table.buckets()) {
      return Chore.SLEEP;
    }
    return plan(table, size) != null ? Chore.AGAIN : Chore.TICK;
  }

  private @Nullable Resize plan(Heads table, long size) {
    long wanted = sizing.wanted(size, table.buckets());
    Cause cause = wanted > table.buckets() ? Cause.GROW : Cause.SHRINK;
    return tables.mayPlan(table, wanted) ? tables.plan(table, wanted, cause) : null;
  }
}
