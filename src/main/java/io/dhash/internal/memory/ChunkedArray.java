package io.dhash.internal.memory;

import static io.dhash.internal.layout.Layout.Descriptor.FIRST_CHUNK_BYTES;

/**
 * A zeroed native array that grows without moving: each chunk is twice the one before it. A
 * directory in the region holds the chunks' offsets, so native readers can index it too. Lock-free.
 */
public final class ChunkedArray {
  /** The size of the directory. 32 chunks hold more elements than an {@code int} can index. */
  public static final int DIRECTORY_BYTES = 32 * Long.BYTES;

  private final Region region;
  private final long directory;
  private final int elementBytes;

  /** The base-2 logarithm of the number of elements in the first chunk. */
  private final int firstChunkBit;

  /** {@code elementBytes} is a power of two, and {@code directory} is zeroed memory. */
  public ChunkedArray(Region region, long directory, int elementBytes) {
    this.region = region;
    this.directory = directory;
    this.elementBytes = elementBytes;
    this.firstChunkBit = Integer.numberOfTrailingZeros(FIRST_CHUNK_BYTES / elementBytes);
  }

  /** What an array takes from the budget once its elements fill {@code usedBytes}. */
  public static long bytesFor(Region region, long usedBytes) {
    long taken = 0;
    for (long chunk = FIRST_CHUNK_BYTES; chunk - FIRST_CHUNK_BYTES < usedBytes; chunk *= 2) {
      taken += region.blockSize(chunk);
    }
    return taken;
  }

  /** The address of an element for which {@link #ensure} has succeeded. */
  public long address(int index) {
    int chunk = chunkOf(index);
    long chunkStart = ((1L << chunk) - 1) << firstChunkBit;
    long offset = Memory.loadVolatile(directoryEntry(chunk), 0);
    return region.base() + offset + (index - chunkStart) * elementBytes;
  }

  /**
   * Allocates the chunk that holds an element, if need be. Returns false if there is no memory for
   * it.
   */
  public boolean ensure(int index, boolean withinBudget) {
    int chunk = chunkOf(index);
    long entry = directoryEntry(chunk);
    if (Memory.loadVolatile(entry, 0) == 0) {
      long bytes = (long) FIRST_CHUNK_BYTES << chunk;
      long block = withinBudget ? region.allocate(bytes) : region.allocateBeyondBudget(bytes);
      if (block == 0) {
        return false;
      }
      // This CAS publishes the zeroed chunk to the load in address. The loser of a race frees its
      // own.
      if (!Memory.casVolatile(entry, 0, 0, block - region.base())) {
        region.free(block, bytes);
      }
    }
    return true;
  }

  private int chunkOf(int index) {
    return 31 - Integer.numberOfLeadingZeros((index >>> firstChunkBit) + 1);
  }

  private long directoryEntry(int chunk) {
    return directory + (long) chunk * Long.BYTES;
  }
}
