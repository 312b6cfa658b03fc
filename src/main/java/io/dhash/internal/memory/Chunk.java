package io.dhash.internal.memory;

import static io.dhash.internal.memory.Region.SLAB_BYTES;

import java.lang.foreign.Arena;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One allocation of an {@link ArenaRegion}: zeroed blocks of one size, of which the first is in use
 * from the start. Lock-free.
 */
final class Chunk {
  /** glibc takes a block of up to this size from a heap, which adds no mapping. */
  private static final long LARGEST_HEAP_BLOCK = 128 << 10;

  final long address;
  final int blocks;

  /** What the region has claimed for this chunk, and gives back with it. */
  final Cost cost;

  private final Runnable deallocation;
  private final Queue<Long> free = new ConcurrentLinkedQueue<>();

  /** A block is queued before it is counted here, and uncounted before it is taken. */
  private final AtomicInteger freeCount;

  private Chunk(long address, long blockBytes, int blocks, Cost cost, Runnable deallocation) {
    this.address = address;
    this.blocks = blocks;
    this.cost = cost;
    this.deallocation = deallocation;
    this.freeCount = new AtomicInteger(blocks - 1);
    for (int block = 1; block < blocks; block++) {
      free.add(address + block * blockBytes);
    }
  }

  /** What {@link #allocate} takes from the process. */
  static Cost costToAllocate(long blockBytes, int blocks) {
    long bytes = paddedBytes(blockBytes, blocks);
    return Cost.ofMemory(bytes, bytes > LARGEST_HEAP_BLOCK ? 1 : 0);
  }

  /** What {@link #map} takes from the process: one mapping, however small the chunk is. */
  static Cost costToMap(long blockBytes, int blocks) {
    return Cost.ofMemory(paddedBytes(blockBytes, blocks), 1);
  }

  /** The size of the blocks, with room to align them. */
  private static long paddedBytes(long blockBytes, int blocks) {
    return blockBytes * blocks + alignment(blockBytes);
  }

  private static long alignment(long blockBytes) {
    return Math.min(blockBytes, SLAB_BYTES);
  }

  /** Returns a chunk in an arena of its own, or null if there is no memory. */
  static @Nullable Chunk allocate(long blockBytes, int blocks) {
    Arena arena = Arena.ofShared();
    try {
      long bytes = blockBytes * blocks;
      long address = arena.allocate(bytes, alignment(blockBytes)).address();
      if (Long.compareUnsigned(address + bytes, Memory.ADDRESS_MASK) <= 0) {
        return new Chunk(
            address, blockBytes, blocks, costToAllocate(blockBytes, blocks), arena::close);
      }
    } catch (OutOfMemoryError refused) {
      // The caller reports a full map.
    }
    arena.close();
    return null;
  }

  /** Returns a chunk in a Linux mapping of its own, or null if there is no memory. */
  static @Nullable Chunk map(long blockBytes, int blocks) {
    long bytes = paddedBytes(blockBytes, blocks);
    long mapping = Linux.reserve(bytes);
    if (mapping == 0) {
      return null;
    }
    boolean isHuge = blockBytes >= HugePages.SYSTEM_SIZE;
    Linux.advise(mapping, bytes, isHuge ? Linux.MADV_HUGEPAGE : Linux.MADV_NOHUGEPAGE);
    if (!Linux.protect(mapping, bytes, Linux.PROT_READ_WRITE)) {
      Linux.unmap(mapping, bytes);
      return null;
    }
    long address = MappedRegion.alignUp(mapping, alignment(blockBytes));
    Cost cost = costToMap(blockBytes, blocks);
    return new Chunk(address, blockBytes, blocks, cost, () -> Linux.unmapOrDiscard(mapping, bytes));
  }

  /** Returns a free block, or 0. */
  long take() {
    for (int count; (count = freeCount.get()) > 0; ) {
      if (freeCount.compareAndSet(count, count - 1)) {
        return free.remove();
      }
    }
    return 0;
  }

  /** Takes a zeroed block back. Returns true if all are now free, and then none can be taken. */
  boolean giveBack(long block) {
    free.add(block);
    return freeCount.incrementAndGet() == blocks && freeCount.compareAndSet(blocks, 0);
  }

  /** Returns the memory to the system. Call it once. */
  void deallocate() {
    deallocation.run();
  }
}
