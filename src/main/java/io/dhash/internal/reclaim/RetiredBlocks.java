package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Region;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Blocks that are out of use and wait for a grace period before they are freed. Lock-free. */
public final class RetiredBlocks {
  private final Region region;
  private final Reclaimer reclaimer;
  private final Deque<Block> blocks = new ConcurrentLinkedDeque<>();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicInteger count = new AtomicInteger();

  RetiredBlocks(Region region, Reclaimer reclaimer) {
    this.region = region;
    this.reclaimer = reclaimer;
  }

  /** Takes over a block that no operation that begins from now on can reach. */
  public void add(long address, long size) {
    bytes.addAndGet(region.blockSize(size));
    count.incrementAndGet();
    blocks.addLast(new Block(address, region.blockSize(size), reclaimer.epoch(), 0));
  }

  public long bytes() {
    return bytes.get();
  }

  public int count() {
    return count.get();
  }

  /** Hands back about one step's worth of pages, and returns whether there were any to give. */
  boolean freeSome() {
    long done = 0;
    while (done < Region.STEP_BYTES) {
      Block first = blocks.peekFirst();
      if (first == null || !reclaimer.hasOutlivedReaders(first.retiredIn)) {
        break;
      }
      if (blocks.removeFirstOccurrence(first)) {
        done += freePartOf(first);
      }
    }
    return done > 0;
  }

  private long freePartOf(Block block) {
    long left = block.size - block.discarded;
    if (left > Region.STEP_BYTES) {
      region.discard(block.address + block.discarded, Region.STEP_BYTES);
      long discarded = block.discarded + Region.STEP_BYTES;
      blocks.addFirst(new Block(block.address, block.size, block.retiredIn, discarded));
      return Region.STEP_BYTES;
    }
    region.free(block.address, block.size);
    count.decrementAndGet();
    bytes.addAndGet(-block.size);
    return left;
  }

  /** No two are equal: a block that is retired again is retired in a later epoch. */
  private record Block(long address, long size, long retiredIn, long discarded) {}
}
