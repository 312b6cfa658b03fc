package io.dhash.internal.alloc;

import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Padding;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Reclaimer;

/**
 * One slot's cells of one size that are out of use: a queue, chained through their first words.
 *
 * <p>Retired cells join at the back, where they <em>wait</em> for their grace period. Those at the
 * front are <em>ready</em>, and are what the slot allocates. So a thread that adds as much as it
 * removes shares nothing with other threads. What it does not need goes back to the slabs.
 *
 * <p>Only the slot's holder calls this, but for the racy reads that give statistics.
 */
final class CellCache extends Padding {
  /** Allocation and retirement come in bursts, which this many batches of ready cells even out. */
  private static final int BATCHES_KEPT = 16;

  private final Slabs slabs;
  private final Reclaimer reclaimer;
  private final WakeupSignal wakeup;
  private final long batch;

  private long front;
  private long back;
  private long ready;
  private long waiting;

  /** Cells that are on their way from the slabs, and would otherwise be counted nowhere. */
  private long arriving;

  /** The waiting cells by the epoch of their retirement: {@code epoch} and the two before it. */
  private long newest;

  private long older;
  private long oldest;
  private long epoch;

  private long retirements;
  private int batchesSinceTry;
  private boolean allocatedSinceShed;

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
      arriving = Math.max(2, batch); // Even under test, one is left for a fast path to take.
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

  void retire(long cell) {
    age();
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
      if (++batchesSinceTry >= slabs.batchesPerEpoch()) {
        batchesSinceTry = 0;
        reclaimer.tryAdvance();
      }
      wakeup.signalIfAsleep();
      shed(2 * batch, BATCHES_KEPT * batch);
    }
  }

  /** For a registration, at each new epoch: nobody else can reach its cells. */
  void shedUnused() {
    boolean needed = allocatedSinceShed && !reclaimer.isShortOfMemory();
    allocatedSinceShed = false;
    shed(4 * batch, needed ? BATCHES_KEPT * batch : 0);
  }

  /** Frees up to {@code limit} ready cells beyond {@code keep}, and returns how many. */
  long shed(long limit, long keep) {
    age();
    long count = Math.clamp(ready - keep, 0, limit);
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

  /** Catches up with the epoch. A cell is ready once it has left {@link #oldest}. */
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

  /** Whether this holds far more than a busy slot does, as it will after a reader has stalled. */
  boolean hasBacklog() {
    return ready > 2 * BATCHES_KEPT * batch;
  }
}
