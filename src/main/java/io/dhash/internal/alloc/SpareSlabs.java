package io.dhash.internal.alloc;

import static io.dhash.internal.memory.Region.SLAB_BYTES;

import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.memory.Region;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * The source of blocks for new slabs. It keeps some spare blocks, whose pages maintenance has
 * faulted in ahead of the writers: a page fault costs as much as a hundred inserts, and far more on
 * a huge page. It also enforces the limit on a map's slabs. Lock-free.
 */
final class SpareSlabs {
  /** Makes 4 MiB, which lasts for some milliseconds when a map grows at full speed. */
  private static final int MAX_SPARES = 64;

  /** A map keeps one spare for this many slabs in use, and a small map none. */
  private static final int SLABS_PER_SPARE = 8;

  private static final int SLABS_PER_STEP = Region.STEP_BYTES / SLAB_BYTES;

  private final Region region;
  private final WakeupSignal wakeup;
  private final Queue<Long> spares = new ConcurrentLinkedQueue<>();
  private final AtomicInteger spareCount = new AtomicInteger();
  private final AtomicInteger inUse = new AtomicInteger();

  /**
   * Set by a writer that finds the spares running low, until {@link #restock} has refilled them.
   */
  private volatile boolean growing;

  private volatile LongSupplier limit = () -> Long.MAX_VALUE;

  SpareSlabs(Region region, WakeupSignal wakeup) {
    this.region = region;
    this.wakeup = wakeup;
  }

  void limitTo(LongSupplier slabs) {
    limit = slabs;
  }

  /** How many more slabs the limit allows. Threads that race can overshoot it by one each. */
  private long allowed() {
    return limit.getAsLong() - inUse.get();
  }

  /**
   * How many more slabs both the limit and the budget allow. Retired tables and slabs take from the
   * budget until they are freed.
   */
  long obtainable() {
    long unused = (region.budget() - region.committedBytes()) / SLAB_BYTES;
    return Math.min(allowed(), unused + spareCount.get());
  }

  /** Returns a zeroed block for a slab, or 0 if the limit or the budget allows none. */
  long take() {
    if (allowed() <= 0) {
      return 0;
    }
    long slab = poll();
    if (slab == 0) {
      slab = region.allocate(SLAB_BYTES);
    }
    if (slab != 0) {
      inUse.incrementAndGet();
      if (spareCount.get() < wanted() * 3 / 4) {
        growing = true;
        wakeup.signal();
      }
    }
    return slab;
  }

  void countRetired() {
    inUse.decrementAndGet();
  }

  /** Does a step toward the right number of spares, and returns whether there was one to do. */
  boolean restock() {
    if (!growing) {
      return trimTo(wanted());
    }
    for (int i = 0; i < SLABS_PER_STEP; i++) {
      long slab = spareCount.get() < wanted() ? region.allocate(SLAB_BYTES) : 0;
      if (slab == 0) {
        growing = false;
        break;
      }
      region.prefault(slab, SLAB_BYTES);
      spares.add(slab);
      spareCount.incrementAndGet();
    }
    return true;
  }

  /** Frees spares beyond {@code keep}, and returns whether there were any. */
  boolean trimTo(int keep) {
    boolean trimmed = false;
    for (long slab; spareCount.get() > keep && (slab = poll()) != 0; trimmed = true) {
      region.free(slab, SLAB_BYTES);
    }
    return trimmed;
  }

  private long poll() {
    Long slab = spares.poll();
    if (slab == null) {
      return 0;
    }
    spareCount.decrementAndGet();
    return slab;
  }

  private int wanted() {
    return Math.clamp(allowed(), 0, Math.min(MAX_SPARES, inUse.get() / SLABS_PER_SPARE));
  }
}
