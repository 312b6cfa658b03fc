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
 * <p>The blocks are the nodes of a Michael-Scott queue, so that retiring one need not allocate. Any
 * number of threads give back the parts of the first, and whoever is done last frees it.
 */
public final class RetiredBlocks {
  private final Region region;
  private final Reclaimer reclaimer;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicInteger count = new AtomicInteger();

  /** The last block whose parts have all been taken. The queue begins after it. */
  private final AtomicReference<Block> head = new AtomicReference<>(new Block(0, 0));

  private final AtomicReference<Block> tail = new AtomicReference<>(head.get());

  RetiredBlocks(Region region, Reclaimer reclaimer) {
    this.region = region;
    this.reclaimer = reclaimer;
  }

  /** Makes in advance what {@link #add(Block)} needs. It can be added once. */
  public Block prepare(long address, long size) {
    return new Block(address, region.blockSize(size));
  }

  /** Takes over a block that no operation that begins from now on can reach. */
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
    tail.set(block); // A benign race: the end can be reached from any block.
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
      Block spent = head.get();
      Block first = spent.next.get();
      if (first == null || !reclaimer.hasOutlivedReaders(first.retiredIn)) {
        break;
      }
      long offset = first.taken.getAndAdd(Region.STEP_BYTES);
      if (offset + Region.STEP_BYTES >= first.size) {
        head.compareAndSet(spent, first);
      }
      if (offset < first.size) {
        done += freePart(first, offset);
      }
    }
    return done > 0;
  }

  /** Gives back a part that the caller has taken, and returns its size. */
  long freePart(Block block, long offset) {
    long part = Math.min(Region.STEP_BYTES, block.size - offset);
    try {
      if (part < block.size) {
        region.discard(block.address + offset, part);
      }
    } finally {
      finishPart(block, part); // Even after a stack overflow: freeing discards what is left.
    }
    return part;
  }

  private void finishPart(Block block, long part) {
    // Any sooner, a slow thread could discard the pages of the block's next owner.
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
    private final AtomicLong taken = new AtomicLong();
    private final AtomicLong discarded = new AtomicLong();
    private final AtomicReference<@Nullable Block> next = new AtomicReference<>();

    /** The CAS that links the block publishes it. */
    private long retiredIn;

    private Block(long address, long size) {
      this.address = address;
      this.size = size;
    }
  }
}
