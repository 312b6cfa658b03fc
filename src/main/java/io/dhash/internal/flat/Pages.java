package io.dhash.internal.flat;

import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.RetiredBlocks;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The block of a table, and how much of it has been faulted in. A rehash writes all over its
 * target, so one step of moving into fresh memory would take a hundred page faults.
 */
final class Pages {
  final long address;
  final long bytes;

  private final Region region;
  private final RetiredBlocks retired;
  private final RetiredBlocks.Block block;
  private final long step;
  private final AtomicLong taken = new AtomicLong();

  Pages(Heap heap, long address, long bytes) {
    this.region = heap.region();
    this.retired = heap.retiredTables();
    this.block = retired.prepare(address, bytes);
    this.address = address;
    this.bytes = bytes;
    // Only a large block has huge pages, and small ones cost five times as much for each byte.
    this.step = bytes >= Region.STEP_BYTES ? Region.STEP_BYTES : Math.min(bytes, Region.SLAB_BYTES);
  }

  /** The share, from 0 to 1, that is faulted in or that a thread is at work on. */
  double progress() {
    return Math.min(1, (double) taken.get() / bytes);
  }

  /** Faults in one step, and returns false if none was left. */
  boolean prefaultSome() {
    long offset = taken.get() < bytes ? taken.getAndAdd(step) : bytes;
    if (offset >= bytes) {
      return false;
    }
    region.prefault(address + offset, step);
    return true;
  }

  /** Has them freed after a grace period. Call it once. */
  void retire() {
    retired.add(block);
  }
}
