package io.dhash.internal.flat;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.maintenance.Chore;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;

/** The writers' share of rehashing, with which a map needs no other thread. Lock-free. */
final class Upkeep {
  /** Below this {@linkplain Sizing#urgency urgency}, the next table is left to maintenance. */
  private static final double LATE = 0.15;

  /** By this urgency, the next table is faulted in and the moving begins. */
  private static final double READY = 0.75;

  /**
   * Until this share of a table's permits is spent, freeing the one before is left to maintenance.
   * The largest table needs that memory for its successor when half are.
   */
  private static final double LATE_SHARE = 0.25;

  /** The same for a large table: some tens of milliseconds of inserts. */
  private static final long LATE_PERMITS = 1 << 18;

  /** Batches of permits between two tries at freeing an old table. */
  private static final int TURNS_PER_COLLECTION = 16;

  /** Other writes to a table that is being emptied move a chunk once in this many. */
  private static final int TURNS_PER_CHUNK = 32;

  /**
   * A writer skips no more shares in a row, since the thread that it relies on may have stopped.
   */
  private static final int SKIPS_PER_SHARE = 16;

  /** While it claims this many slots, a writer leaves a suspect to maintenance. */
  private static final int CLAIMS_BEFORE_ANSWERING = 1024;

  /**
   * For each batch of permits after that. Every rehash reseeds, and the run grows until it ends.
   */
  private static final int CHUNKS_IN_FLOOD = 64;

  /** For each report of removals. A shrink then ends before half of the keys are gone. */
  private static final int CHUNKS_PER_REPORT = 8;

  /**
   * Shrinks and floods are left to a maintenance that has run this lately, since a writer's help
   * would delay its own calls by milliseconds. One with such work steps at least each tick.
   */
  private static final long ABSENCE_NANOS = 2 * Chore.TICK;

  private final Heap heap;
  private final Tables tables;
  private final Planner planner;
  private final Sizing sizing;
  private final Headcount headcount;
  private final FloodWatch floods;
  private final boolean automatic;

  private volatile long lastMaintained = System.nanoTime() - ABSENCE_NANOS;

  Upkeep(
      Heap heap,
      Tables tables,
      Planner planner,
      Sizing sizing,
      Headcount headcount,
      FloodWatch floods,
      boolean automatic) {
    this.heap = heap;
    this.tables = tables;
    this.planner = planner;
    this.sizing = sizing;
    this.headcount = headcount;
    this.floods = floods;
    this.automatic = automatic;
  }

  void noteMaintenance(long now) {
    lastMaintained = now;
  }

  private boolean isUnmaintained() {
    return System.nanoTime() - lastMaintained >= ABSENCE_NANOS;
  }

  /** Pays for a batch of permits with bounded work. The caller's operation is over. */
  void pay(Prober prober) {
    prober.markPaid();
    try {
      Table table = tables.current();
      boolean flooded = automatic && isLateWithSuspect(prober, table);
      Rehash rehash = table.plan();
      if (rehash != null && rehash.isMoving()) {
        doShare(prober, rehash, Math.max(rehash.chunksPerBatch(), flooded ? CHUNKS_IN_FLOOD : 1));
      } else if (rehash != null && (flooded || (rehash.isUnpaced() && isUnmaintained()))) {
        prefaultOrMove(prober, rehash, 1);
      } else if (automatic) {
        prepare(prober, table);
      }
      if (flooded) {
        answerFlood(prober);
      } else if (heap.retiredTables().count() > 0 && ++prober.turns % TURNS_PER_COLLECTION == 0) {
        collectIfLate(prober, table.permits);
      }
    } catch (VirtualMachineError outOfStackOrHeap) {
      // The writer's own call has succeeded and must say so.
    }
  }

  private boolean isLateWithSuspect(Prober prober, Table table) {
    prober.claimsWithSuspect =
        floods.hasSuspect() ? prober.claimsWithSuspect + table.permits.batch : 0;
    return prober.claimsWithSuspect > CLAIMS_BEFORE_ANSWERING && isUnmaintained();
  }

  private void answerFlood(Prober prober) {
    if (heap.retiredTables().count() > 0 && heap.collect(prober)) {
      return; // The answer may need that memory.
    }
    Table table = tables.current();
    if (table.plan() == null && planner.answerFlood(prober, table, System.nanoTime())) {
      prober.claimsWithSuspect = 0;
    }
  }

  private void collectIfLate(Prober prober, Permits permits) {
    if (permits.spent() > LATE_SHARE || permits.used() - permits.reserved() > LATE_PERMITS) {
      var _ = heap.collect(prober);
    } else {
      heap.reclaimer().hurry(prober); // Ends the grace period before a reader can stall it.
    }
  }

  private void prepare(Prober prober, Table table) {
    double urgency = sizing.urgency(table, headcount.estimate());
    if (urgency <= 0) {
      return;
    }
    Rehash rehash = table.plan();
    if (rehash == null) {
      heap.bell().ring();
      rehash = urgency > LATE ? planner.plan(table, headcount.size()) : null;
    }
    if (rehash != null) {
      Pages pages = rehash.target.pages;
      if (pages.progress() < (urgency - LATE) / (READY - LATE) && !pages.prefaultSome()) {
        tables.advance(prober, rehash, 1);
      }
    }
  }

  /** For a write that has met a rehash, so that one ends even if no more keys come. */
  void passBy(Prober prober, Rehash rehash) {
    if (++prober.turns % TURNS_PER_CHUNK == 0) {
      doShare(prober, rehash, 1);
    }
  }

  private void prefaultOrMove(Prober prober, Rehash rehash, long chunks) {
    if (!rehash.target.pages.prefaultSome()) {
      doShare(prober, rehash, chunks);
    }
  }

  private void doShare(Prober prober, Rehash rehash, long chunks) {
    if (!rehash.isOthersWork() || ++prober.sharesSkipped % SKIPS_PER_SHARE == 0) {
      tables.advance(prober, rehash, chunks);
    }
  }

  /** For a writer whose removal has moved the size estimate. Its operation is over. */
  void afterRemovals(Prober prober) {
    if (!automatic) {
      return;
    }
    try {
      Table table = tables.current();
      if (sizing.isSparse(headcount.estimate(), table.slots())) {
        heap.bell().ring();
        shrinkIfLate(prober, table);
      } else if (sizing.isSparse(headcount.lowEstimate(), table.slots())) {
        heap.bell().nudge();
      }
      if (heap.retiredTables().bytes() > heap.region().blockSize(table.shape.bytes())
          && isUnmaintained()) {
        var _ = heap.collect(prober); // A shrink has left more behind than it kept.
      }
    } catch (VirtualMachineError outOfStackOrHeap) {
      // As in pay.
    }
  }

  /** Maintenance is late once half of the keys of a sparse table are gone. */
  private void shrinkIfLate(Prober prober, Table table) {
    if (!sizing.isSparse(2 * headcount.estimate(), table.slots()) || !isUnmaintained()) {
      return;
    }
    Rehash rehash = table.plan();
    if (rehash == null && tables.mayPlan(table, table.slots())) {
      long size = headcount.size();
      rehash = sizing.isSparse(2 * size, table.slots()) ? planner.plan(table, size) : null;
    }
    if (rehash != null) {
      prefaultOrMove(prober, rehash, CHUNKS_PER_REPORT);
    }
  }

  /**
   * For a writer that has found no permit: takes a step towards a table that has some.
   *
   * @throws RegionFull if there is no memory for that table
   */
  void relieve(Prober prober, Table exhausted) {
    Table table = tables.current();
    if (table.generation > exhausted.generation) {
      return;
    }
    if (!planner.ensurePlan(table)) {
      throw RegionFull.INSTANCE;
    }
    Rehash rehash = table.plan();
    if (rehash != null) {
      tables.advance(prober, rehash, 1);
    }
  }
}
