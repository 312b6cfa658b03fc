package io.dhash.internal.alloc;

import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Padding;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Reclaimer;

/**
 * The unused cells of one size that one thread record keeps: a queue, chained through the cells'
 * first words.
 *
 * <p>Retired cells join at the back, where they <em>wait</em> for their grace period. Those at the
 * front are <em>ready</em>, and allocation takes them. So a thread that adds as much as it removes
 * shares nothing with other threads. The cache <em>sheds</em> the ready cells that it does not
 * need: it returns them to their slabs.
 *
 * <p>Only the holder of the record calls this class, except that any thread may read the counts, in
 * a benign race.
 */
final class CellCache extends Padding {
  /** The most batches of ready cells to keep. They even out bursts of allocation and retirement. */
  private static final int BATCHES_KEPT = 16;

  /**
   * After this many batches in one epoch, a writer withdraws the idle handles that hold it up. That
   * bounds the memory that they cost, with or without maintenance.
   */
  private static final int BATCHES_BEFORE_WITHDRAWING = 16;

  private final Slabs slabs;
  private final Reclaimer reclaimer;
  private final WakeupSignal wakeup;
  private final long batch;

  /** The first and the last cell of the queue. They are valid only while it has cells. */
  private long front;

  private long back;

  /** How many cells at the front are ready. The {@code waiting} cells follow them. */
  private long ready;

  private long waiting;

  /**
   * The cells that a refill has asked for. They are counted here so that {@link
   * NativeAllocator#makeRoom} does not miss them between the slab and the queue.
   */
  private long arriving;

  /**
   * The waiting cells, counted by when they were retired: {@code newest} in {@link #epoch}, {@code
   * older} in the epoch before it, and {@code oldest} in the one before that.
   */
  private long newest;

  private long older;
  private long oldest;
  private long epoch;

  /** How many cells have been retired since the last whole batch. */
  private long retirements;

  private boolean allocatedSinceShed;

  // Keeps the fields above off the cache line of the next object on the heap. See Padding.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  CellCache(Slabs slabs, Reclaimer reclaimer, WakeupSignal wakeup, int batch) {
    this.slabs = slabs;
    this.reclaimer = reclaimer;
    this.wakeup = wakeup;
    this.batch = batch;
  }

  boolean hasReady() {
    return ready != 0;
  }

  /** Returns a ready cell, or throws {@link RegionFull}. */
  long allocate() {
    if (!hasReady()) {
      refill();
    }
    allocatedSinceShed = true;
    return takeFront();
  }

  private void refill() {
    age();
    if (ready == 0) {
      // Tests set a batch of 1. Fetch two even then, so that a fast path finds a ready cell.
      arriving = Math.max(2, batch);
      slabs.supply(this, (int) arriving);
      arriving = 0;
      if (ready == 0) {
        throw RegionFull.INSTANCE;
      }
    }
  }

  /** Receives a free cell from {@link Slabs#supply}. */
  void addReady(long cell) {
    Memory.storePlain(cell, 0, front | Slabs.UNUSED);
    front = cell;
    if (ready++ + waiting == 0) {
      back = cell;
    }
  }

  /** Queues an unlinked cell. Once in each batch, it also helps to advance the epoch and sheds. */
  void retire(long cell) {
    age();
    // These release stores pair with the volatile loads of a cell's first word, in Nodes.link,
    // SlabWalk and Records.version. A reader that sees the cell unused also sees it unlinked.
    Memory.storeRelease(cell, 0, Slabs.UNUSED);
    if (ready + waiting == 0) {
      front = cell;
    } else {
      Memory.storeRelease(back, 0, cell | Slabs.UNUSED);
    }
    back = cell;
    newest++;
    if (waiting++ == 0) {
      wakeup.signalIfAsleep();
    }
    if (++retirements == batch) {
      retirements = 0;
      helpEpochAlong();
      wakeup.signalIfAsleep();
      shed(2 * batch, BATCHES_KEPT * batch);
    }
  }

  /**
   * Tries for a new epoch if this thread has retired enough in the current one. Each new epoch
   * resets that count, so epochs pass at the pace of the fastest writer, however many there are.
   */
  private void helpEpochAlong() {
    long batches = newest / batch;
    if (batches >= slabs.batchesPerEpoch()) {
      if (batches % BATCHES_BEFORE_WITHDRAWING == 0) {
        reclaimer.withdrawIdleLaggards();
      }
      reclaimer.tryAdvance();
    }
  }

  /**
   * Sheds a few batches of the cells that are not needed. A registration calls this at each new
   * epoch, because maintenance cannot borrow its record to do so. A cache that has not allocated
   * since the last call keeps nothing, and neither does any cache of a map that is short of memory.
   */
  void shedUnused() {
    boolean needed = allocatedSinceShed && !reclaimer.isShortOfMemory();
    allocatedSinceShed = false;
    shed(4 * batch, needed ? BATCHES_KEPT * batch : 0);
  }

  /** Frees up to {@code limit} ready cells beyond {@code keep}, and returns how many. */
  long shed(long limit, long keep) {
    age();
    long count = Math.clamp(ready - keep, 0, limit);
    slabs.countFrees(count);
    for (long i = 0; i < count; i++) {
      slabs.free(takeFront());
    }
    return count;
  }

  private long takeFront() {
    long cell = front & Memory.ADDRESS_MASK;
    front = Memory.loadPlain(cell, 0);
    ready--;
    return cell;
  }

  /**
   * Catches up with the reclaimer's epoch. Each epoch that has passed makes the oldest cells ready.
   */
  private void age() {
    long now = reclaimer.epoch();
    if (now > epoch) {
      for (long i = Math.min(now - epoch, Reclaimer.GRACE_EPOCHS); i > 0; i--) {
        ready += oldest;
        waiting -= oldest;
        oldest = older;
        older = newest;
        newest = 0;
      }
      epoch = now;
    }
  }

  long ready() {
    age();
    return ready;
  }

  long waitingBytes() {
    return waiting * slabs.cellBytes();
  }

  long heldBytes() {
    return (ready + waiting + arriving) * slabs.cellBytes();
  }

  /**
   * Whether far more cells are ready than a busy thread keeps, as happens after a reader has
   * stalled.
   */
  boolean hasBacklog() {
    return ready > 2 * BATCHES_KEPT * batch;
  }
}
