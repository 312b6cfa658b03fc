package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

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
  private static final double LATE_TO_COLLECT = 0.25;

  /** Batches of permits between two tries at freeing an old table. */
  private static final int TURNS_PER_COLLECTION = 16;

  /** Other writes to a table that is being emptied move a chunk once in this many. */
  private static final int TURNS_PER_CHUNK = 32;

  /**
   * A writer skips no more shares in a row, since the thread that it relies on may have stopped.
   */
  private static final int SKIPS_PER_SHARE = 16;

  private final Heap heap;
  private final Tables tables;
  private final Sizing sizing;
  private final Headcount headcount;
  private final boolean automatic;

  /** {@code SecureRandom} takes a lock, so a writer derives its seeds from one that it gave. */
  private final long secret = Seeds.next();

  private final AtomicLong seedsDrawn = new AtomicLong();

  Upkeep(Heap heap, Tables tables, Sizing sizing, Headcount headcount, boolean automatic) {
    this.heap = heap;
    this.tables = tables;
    this.sizing = sizing;
    this.headcount = headcount;
    this.automatic = automatic;
  }

  /** Pays for a batch of permits with bounded work. The caller's operation is over. */
  void pay(Prober prober) {
    prober.markPaid();
    Table table = tables.current();
    Rehash rehash = table.moving();
    if (rehash != null) {
      doShare(prober, rehash, rehash.chunksPerBatch());
    } else if (automatic) {
      prepare(prober, table);
    }
    if (heap.retiredTables().count() > 0
        && table.permits.spent() > LATE_TO_COLLECT
        && ++prober.turns % TURNS_PER_COLLECTION == 0) {
      var _ = heap.collect(prober);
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
      rehash = urgency > LATE ? plan(table, headcount.size()) : null;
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

  private void doShare(Prober prober, Rehash rehash, long chunks) {
    if (!rehash.isOthersWork() || ++prober.sharesSkipped % SKIPS_PER_SHARE == 0) {
      tables.advance(prober, rehash, chunks);
    }
  }

  void afterRemovals() {
    long slots = tables.current().slots();
    if (automatic && sizing.isSparse(headcount.estimate(), slots)) {
      heap.bell().ring();
    } else if (automatic && sizing.isSparse(headcount.lowEstimate(), slots)) {
      heap.bell().nudge();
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
    if (!ensurePlan(table)) {
      throw RegionFull.INSTANCE;
    }
    Rehash rehash = table.plan();
    if (rehash != null) {
      tables.advance(prober, rehash, 1);
    }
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
    long seed = Hasher.SIPHASH.function().applyAsLong(seedsDrawn.incrementAndGet(), secret);
    return tables.plan(table, new Table.Shape(slots, table.shape.hasher(), seed), cause);
  }

  private Cause causeOfRehash(Table table, long size) {
    if (sizing.fitting(size) > table.slots()) {
      return Cause.GROW;
    }
    boolean sparse = sizing.isSparse(size, table.slots());
    return sparse && sizing.urgency(table, size) <= 0 ? Cause.SHRINK : Cause.PURGE;
  }
}
