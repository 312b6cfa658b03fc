package io.dhash.bench.baseline;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.GracePeriods;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** What every baseline has: native memory, and sessions that are as cheap as RCU's readers. */
abstract class Baseline implements Dictionary {
  static final long MISSING = Session.MISSING;

  private static final long BUDGET = 4L << 30;
  private static final int BATCH = Tuning.DEFAULT.batch();

  private final NativeAllocator allocator =
      new NativeAllocator(Region.open(BUDGET), BaselineContext::new);
  private final Slabs slabs;

  Baseline(int nodeBytes) {
    int maxSlabs = (int) (BUDGET / Region.SLAB_BYTES);
    slabs = allocator.newSlabs(nodeBytes, BATCH, maxSlabs, allocate(ChunkedArray.DIRECTORY_BYTES));
  }

  abstract long get(BaselineContext context, long key);

  abstract boolean compareAndSet(BaselineContext context, long key, long expected, long value);

  abstract int chainLength(BaselineContext context, long key);

  @Override
  public final int chainLength(long key) {
    ThreadRecord thread = allocator.reclaimer().pin();
    try {
      return chainLength((BaselineContext) thread, key);
    } finally {
      allocator.reclaimer().unpin(thread);
    }
  }

  @Override
  public final Session session() {
    return new QsbrSession();
  }

  @Override
  public final void close() {
    allocator.close();
  }

  /** Returns a zeroed block. */
  final long allocate(long bytes) {
    long block = allocator.region().allocate(bytes);
    if (block == 0) {
      throw RegionFull.INSTANCE;
    }
    return block;
  }

  final void free(long block, long bytes) {
    allocator.region().free(block, bytes);
  }

  final long committedBytes() {
    return allocator.region().committedBytes();
  }

  final long newNode(BaselineContext context, long key, long value) {
    long node = slabs.allocate(context);
    Memory.storePlain(node, Node.KEY, key);
    Memory.storePlain(node, Node.VALUE, value);
    return node;
  }

  /**
   * Frees an unlinked node after a grace period. The slabs overwrite its link, which the readers of
   * these designs follow unchecked, so they get it only when those readers are gone.
   */
  final void retire(BaselineContext context, long node) {
    if (context.unlinked.size() % BATCH == BATCH - 1
        && GracePeriods.poll(allocator.reclaimer(), context.deadline)) {
      LongArrayList ripe = context.waiting;
      for (int i = 0; i < ripe.size(); i++) {
        slabs.retire(context, ripe.getLong(i));
      }
      ripe.clear();
      context.waiting = context.unlinked;
      context.unlinked = ripe;
      context.deadline = GracePeriods.deadline(allocator.reclaimer());
    }
    // After the deadline is set, since Xu's table has yet to take the node out of its other list.
    context.unlinked.addLong(node);
  }

  /** Waits for the calls under way. The caller holds no lock, since they may be waiting for it. */
  final void awaitReaders() {
    GracePeriods.await(allocator.reclaimer(), null);
  }

  /**
   * A reader of quiescent-state-based RCU. It is online from its first call until it is closed, and
   * each call begins with a quiescent state. That costs a load and a comparison, and a store only
   * when the epoch has advanced.
   */
  private final class QsbrSession implements Session {
    private final Reclaimer reclaimer = allocator.reclaimer();

    /** The record that the session keeps pinned, or null while it is offline. */
    private @Nullable BaselineContext context;

    @Override
    public long get(long key) {
      return Baseline.this.get(enter(), key);
    }

    @Override
    public boolean compareAndSet(long key, long expected, long value) {
      return Baseline.this.compareAndSet(enter(), key, expected, value);
    }

    @Override
    public void close() {
      if (context != null) {
        reclaimer.unpin(context);
        context = null;
      }
    }

    private BaselineContext enter() {
      BaselineContext held = context;
      if (held == null) {
        held = (BaselineContext) reclaimer.pin();
        context = held;
      }
      GracePeriods.quiesce(reclaimer, held);
      return held;
    }
  }
}
