package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.Chore;
import java.lang.System.Logger.Level;

/** The maintenance step: does the writers' upkeep ahead of them, shrinks, and answers floods. */
final class Autopilot {
  /** A table that has had no new key for this long no longer needs room for churn. */
  private static final long QUIET_NANOS = 500_000_000;

  private final Tables tables;
  private final Upkeep upkeep;
  private final Sizing sizing;
  private final Headcount headcount;
  private final FloodWatch floods;
  private boolean hasWarned;
  private long lastGeneration;
  private long lastUsed;
  private long quietSince;

  Autopilot(Tables tables, Upkeep upkeep, Sizing sizing, Headcount headcount, FloodWatch floods) {
    this.tables = tables;
    this.upkeep = upkeep;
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
    long size = headcount.size();
    long slots = sizing.wanted(size, table.slots());
    boolean mayPlan = slots > table.slots() || tables.mayPlan(table, slots);
    if (mayPlan && floods.isDue(now) && answerFlood(prober, table, slots, now)) {
      return Chore.AGAIN;
    }
    if (slots < table.slots() || sizing.urgency(table, size) > 0) {
      return mayPlan && upkeep.plan(table, size) != null ? Chore.AGAIN : Chore.TICK;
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

  private boolean answerFlood(Prober prober, Table table, long slots, long now) {
    long run = table.runFrom(table.home(prober, floods.takeSuspect()));
    if (run <= table.permits.longestRun()) {
      return false;
    }
    return floods.answer(
        now,
        Math.clamp(run, 0, Integer.MAX_VALUE),
        table.shape.hasher(),
        hasher ->
            tables.plan(table, new Table.Shape(slots, hasher, Seeds.next()), Cause.FLOOD) != null,
        () -> table.plan() != null);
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
