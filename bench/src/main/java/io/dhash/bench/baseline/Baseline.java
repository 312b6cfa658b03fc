package io.dhash.bench.baseline;

import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.GracePeriods;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Lease;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import java.lang.ref.Reference;
import org.agrona.collections.LongArrayList;

/** What every baseline has: native memory, and sessions that cost what a map's handles cost. */
abstract class Baseline implements Dictionary {
  static final long MISSING = Session.MISSING;

  private static final long BUDGET = 4L << 30;
  private static final int BATCH = Tuning.DEFAULT.batch();

  private final Heap heap = new Heap(Region.open(BUDGET), Seat::new);
  private final Slabs slabs;

  Baseline(int nodeBytes) {
    int maxSlabs = (int) (BUDGET / Region.SLAB_BYTES);
    slabs = heap.newSlabs(nodeBytes, BATCH, maxSlabs, allocate(ChunkedArray.DIRECTORY_BYTES));
  }

  abstract long get(Seat seat, long key);

  abstract boolean compareAndSet(Seat seat, long key, long expected, long value);

  abstract int chainLength(Seat seat, long key);

  @Override
  public final int chainLength(long key) {
    Slot slot = heap.reclaimer().pin();
    try {
      return chainLength((Seat) slot, key);
    } finally {
      heap.reclaimer().unpin(slot);
    }
  }

  @Override
  public final Session session() {
    return new Leased();
  }

  @Override
  public final void close() {
    heap.close();
  }

  /** Returns a zeroed block. */
  final long allocate(long bytes) {
    long block = heap.region().allocate(bytes);
    if (block == 0) {
      throw RegionFull.INSTANCE;
    }
    return block;
  }

  final void free(long block, long bytes) {
    heap.region().free(block, bytes);
  }

  final long committedBytes() {
    return heap.region().committedBytes();
  }

  final long newNode(Seat seat, long key, long value) {
    long node = slabs.allocate(seat);
    Memory.storePlain(node, Node.KEY, key);
    Memory.storePlain(node, Node.VALUE, value);
    return node;
  }

  /**
   * Frees an unlinked node after a grace period. The slabs overwrite its link, which the readers of
   * these designs follow unchecked, so they get it only when those readers are gone.
   */
  final void retire(Seat seat, long node) {
    if (seat.unlinked.size() % BATCH == BATCH - 1
        && GracePeriods.poll(heap.reclaimer(), seat.deadline)) {
      LongArrayList ripe = seat.waiting;
      for (int i = 0; i < ripe.size(); i++) {
        slabs.retire(seat, ripe.getLong(i));
      }
      ripe.clear();
      seat.waiting = seat.unlinked;
      seat.unlinked = ripe;
      seat.deadline = GracePeriods.deadline(heap.reclaimer());
    }
    // After the deadline is set, since Xu's table has yet to take the node out of its other list.
    seat.unlinked.addLong(node);
  }

  /** Waits for the calls under way. The caller holds no lock, since they may be waiting for it. */
  final void awaitReaders() {
    GracePeriods.await(heap.reclaimer(), null);
  }

  private final class Leased implements Session {
    private final Lease lease = new Lease(heap.reclaimer(), this);

    @Override
    public long get(long key) {
      Slot slot = lease.enter();
      try {
        return Baseline.this.get((Seat) slot, key);
      } finally {
        lease.exit(slot);
        Reference.reachabilityFence(this);
      }
    }

    @Override
    public boolean compareAndSet(long key, long expected, long value) {
      Slot slot = lease.enter();
      try {
        return Baseline.this.compareAndSet((Seat) slot, key, expected, value);
      } finally {
        lease.exit(slot);
        Reference.reachabilityFence(this);
      }
    }

    @Override
    public void close() {
      lease.close();
    }
  }
}
