package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Chooses the next table, for writers and the maintenance step alike. Nobody waits in it. */
final class Planner {
  private final Tables tables;
  private final Sizing sizing;
  private final Headcount headcount;
  private final FloodWatch floods;
  private final boolean automatic;

  /** {@code SecureRandom} takes a lock, so the seeds are derived from one that it gave. */
  private final long secret = Seeds.next();

  private final AtomicLong seedsDrawn = new AtomicLong();

  /** {@link FloodWatch} is for one thread at a time. The others go on without an answer. */
  private final AtomicBoolean answering = new AtomicBoolean();

  Planner(Tables tables, Sizing sizing, Headcount headcount, FloodWatch floods, boolean automatic) {
    this.tables = tables;
    this.sizing = sizing;
    this.headcount = headcount;
    this.floods = floods;
    this.automatic = automatic;
  }

  /** Returns false if the table has no successor, and there is no memory for one. */
  boolean ensurePlan(Table table) {
    return table.plan() != null
        || plan(table, headcount.ceiling() + 1) != null
        || table.plan() != null;
  }

  /** Plans the rehash that the size calls for, and returns null if that was not possible. */
  @Nullable Rehash plan(Table table, long size) {
    Cause cause = causeOfRehash(table, size);
    if (cause == Cause.PURGE && automatic) {
      sizing.noteChurn(table.slots());
    }
    long slots = sizing.wanted(size, table.slots());
    return tables.plan(table, shape(slots, table.shape.hasher()), cause);
  }

  private Cause causeOfRehash(Table table, long size) {
    if (sizing.fitting(size) > table.slots()) {
      return Cause.GROW;
    }
    boolean sparse = sizing.isSparse(size, table.slots());
    return sparse && sizing.urgency(table, size) <= 0 ? Cause.SHRINK : Cause.PURGE;
  }

  /** Looks into the suspect, if there is one, and returns whether that has led to a plan. */
  boolean answerFlood(Prober prober, Table table, long now) {
    if (!floods.hasSuspect() || !answering.compareAndSet(false, true)) {
      return false;
    }
    try {
      if (!floods.isDue(now)) {
        return false;
      }
      long slots = sizing.wanted(headcount.size(), table.slots());
      return (slots > table.slots() || tables.mayPlan(table, slots))
          && answer(table, runOfSuspect(prober, table), slots, now);
    } finally {
      answering.set(false);
    }
  }

  private long runOfSuspect(Prober prober, Table table) {
    long home;
    try {
      home = table.home(prober, floods.takeSuspect());
    } catch (Throwable fromUsersHash) {
      return 0; // The key may be long gone, and is not the caller's.
    }
    return table.runFrom(home);
  }

  private boolean answer(Table table, long run, long slots, long now) {
    return run > table.permits.longestRun()
        && floods.answer(
            now,
            Math.clamp(run, 0, Integer.MAX_VALUE),
            table.shape.hasher(),
            hasher -> tables.plan(table, shape(slots, hasher), Cause.FLOOD) != null,
            () -> table.plan() != null);
  }

  private Table.Shape shape(long slots, Hasher hasher) {
    long seed = Hasher.SIPHASH.function().applyAsLong(seedsDrawn.incrementAndGet(), secret);
    return new Table.Shape(slots, hasher, seed);
  }
}
