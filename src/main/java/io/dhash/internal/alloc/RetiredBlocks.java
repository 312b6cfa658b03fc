package io.dhash.internal.alloc;

import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Blocks that are out of use and wait for a grace period before they are freed. Lock-free.
 *
 * <p>Each {@link Block} is itself a node of a Michael-Scott queue, so a block that was prepared in
 * advance can be retired without allocating. A large block gives its pages back in <em>parts</em>,
 * to keep each step short. Any number of threads can claim parts of the first block in the queue,
 * and the last of them to finish frees it.
 */
public final class RetiredBlocks {
  private final Region region;
  private final Reclaimer reclaimer;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicInteger count = new AtomicInteger();

  /** The queue's dummy node: the last block whose parts have all been claimed. */
  private final AtomicReference<Block> head = new AtomicReference<>(new Block(0, 0));

  private final AtomicReference<Block> tail = new AtomicReference<>(head.get());

  RetiredBlocks(Region region, Reclaimer reclaimer) {
    this.region = region;
    this.reclaimer = reclaimer;
  }

  /**
   * Allocates the queue node for a block in advance. It can be passed to {@link #add(Block)} once.
   */
  public Block prepare(long address, long size) {
    return new Block(address, region.blockSize(size));
  }

  /** Retires a block. No operation that begins from now on may be able to reach it. */
  public void add(long address, long size) {
    add(prepare(address, size));
  }

  /** Like {@link #add(long, long)}, and allocates nothing. */
  public void add(Block block) {
    bytes.addAndGet(block.size);
    count.incrementAndGet();
    block.retiredIn = reclaimer.epoch();
    Block last = tail.get();
    while (!last.next.compareAndSet(null, block)) {
      Block next = last.next.get();
      last = next == null ? last : next;
    }
    // This store can move the tail backwards. That race is benign, since the loop above reaches the
    // end from any block.
    tail.set(block);
  }

  public long bytes() {
    return bytes.get();
  }

  public int count() {
    return count.get();
  }

  /** Gives about one step's worth of pages back to the OS, and returns whether there were any. */
  boolean freeSome() {
    long done = 0;
    while (done < Region.STEP_BYTES) {
      Block dummy = head.get();
      Block first = dummy.next.get();
      if (first == null || !reclaimer.hasOutlivedReaders(first.retiredIn)) {
        break;
      }
      long offset = first.taken.getAndAdd(Region.STEP_BYTES);
      if (offset + Region.STEP_BYTES >= first.size) {
        head.compareAndSet(dummy, first);
      }
      if (offset < first.size) {
        done += freePart(first, offset);
      }
    }
    return done > 0;
  }

  /** Discards the pages of a part that the caller has claimed, and returns the part's size. */
  long freePart(Block block, long offset) {
    long part = Math.min(Region.STEP_BYTES, block.size - offset);
    try {
      if (part < block.size) {
        region.discard(block.address + offset, part);
      }
    } finally {
      // Count the part even if the stack overflowed above, or the block would never be freed.
      // Freeing the block discards any pages that are left.
      finishPart(block, part);
    }
    return part;
  }

  private void finishPart(Block block, long part) {
    // Free the block only when every part is finished. Otherwise a slow thread could discard pages
    // that belong to the block's next owner.
    if (block.discarded.addAndGet(part) == block.size) {
      region.free(block.address, block.size);
      count.decrementAndGet();
      bytes.addAndGet(-block.size);
    }
  }

  /** A block's place in the queue. */
  public static final class Block {
    private final long address;
    private final long size;

    /** How many bytes threads have claimed as parts. It can run past the size. */
    private final AtomicLong taken = new AtomicLong();

    /** How many bytes of those parts are finished. */
    private final AtomicLong discarded = new AtomicLong();

    private final AtomicReference<@Nullable Block> next = new AtomicReference<>();

    /**
     * The epoch of retirement. The CAS on {@code next} in {@code add} publishes it to {@code
     * freeSome}.
     */
    private long retiredIn;

    private Block(long address, long size) {
      this.address = address;
      this.size = size;
    }
  }
}
