package io.dhash.internal.flat;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.maintenance.Chore;
import java.lang.System.Logger.Level;

/** The maintenance step: does the writers' upkeep ahead of them. */
final class Autopilot {
  /** A table that has had no new key for this long no longer needs room for churn. */
  private static final long QUIET_NANOS = 500_000_000;

  private final Tables tables;
  private final Planner planner;
  private final Sizing sizing;
  private final Headcount headcount;
  private final FloodWatch floods;
  private boolean hasWarned;
  private long lastGeneration;
  private long lastUsed;
  private long quietSince;

  Autopilot(Tables tables, Planner planner, Sizing sizing, Headcount headcount, FloodWatch floods) {
    this.tables = tables;
    this.planner = planner;
    this.sizing = sizing;
    this.headcount = headcount;
    this.floods = floods;
  }

  /** Does a step of the rehash that is planned, if any. Returns the delay until the next. */
  long advance(Prober prober) {
    warnOfStrays();
    Table table = tables.current();
    Rehash rehash = table.plan();
    if (rehash == null) {
      return table.pages.prefaultSome() ? Chore.AGAIN : Chore.SLEEP;
    }
    if (rehash.isAttended()) {
      return rehash.target.pages.prefaultSome() ? Chore.AGAIN : Chore.SLEEP;
    }
    tables.step(prober, rehash);
    return Chore.AGAIN;
  }

  /** Plans a rehash if one is called for. Returns the delay until the next look. */
  long decide(Prober prober, long now) {
    Table table = tables.current();
    if (table.plan() != null) {
      return Chore.SLEEP; // Its end rings the bell.
    }
    watchChurn(table, now);
    if (planner.answerFlood(prober, table, now)) {
      return Chore.AGAIN;
    }
    long size = headcount.size();
    long slots = sizing.wanted(size, table.slots());
    boolean mayPlan = slots > table.slots() || tables.mayPlan(table, slots);
    if (slots < table.slots() || sizing.urgency(table, size) > 0) {
      return mayPlan && planner.plan(table, size) != null ? Chore.AGAIN : Chore.TICK;
    }
    if (floods.hasSuspect() || sizing.isChurning()) {
      return Chore.TICK;
    }
    // Many threads that remove a few keys each can empty the table without ringing the bell.
    return sizing.isSparse(headcount.lowEstimate(), table.slots()) ? QUIET_NANOS : Chore.SLEEP;
  }

  private void watchChurn(Table table, long now) {
    long used = table.permits.used();
    if (table.generation != lastGeneration || used != lastUsed) {
      lastGeneration = table.generation;
      lastUsed = used;
      quietSince = now;
    } else if (now - quietSince >= QUIET_NANOS) {
      sizing.endChurn();
    }
  }

  private void warnOfStrays() {
    Throwable failure = tables.hashFailure();
    if (failure != null && !hasWarned) {
      hasWarned = true;
      System.getLogger("io.dhash")
          .log(
              Level.WARNING,
              "A map's hash failed for a key, which the default hash placed",
              failure);
    }
  }
}
