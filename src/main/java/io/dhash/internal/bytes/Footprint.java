package io.dhash.internal.bytes;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Region;

/** Works out whether a set of entries could be loaded into an empty map with the same budget. */
public final class Footprint {
  /**
   * One block each for the header, the descriptors, the table's control block and the directories
   * of {@link Cells}.
   */
  private static final int BOOKKEEPING_BLOCKS = 4;

  private static final int BOOKKEEPING_BLOCK_BYTES = 16 * 1024;

  private final DhashEngine index;
  private final long[] cellsByClass = new long[SizeClasses.count()];
  private long entries;

  Footprint(DhashEngine index) {
    this.index = index;
  }

  /** Adds an entry whose key and value have {@code payload} bytes together. */
  public void add(int payload) {
    count(payload, 1);
  }

  public void remove(int payload) {
    count(payload, -1);
  }

  private void count(int payload, int delta) {
    entries += delta;
    cellsByClass[SizeClasses.of(Records.bytesFor(payload))] += delta;
    for (int piece = Records.piecesFor(payload) - 1; piece >= 0; piece--) {
      cellsByClass[SizeClasses.of(Records.pieceBytes(payload, piece))] += delta;
    }
  }

  /**
   * Whether the entries would fit. The estimate can be a few pages too high, but is never too low.
   */
  public boolean fitsTheBudget() {
    Region region = index.allocator().region();
    long bytes =
        BOOKKEEPING_BLOCKS * region.blockSize(BOOKKEEPING_BLOCK_BYTES)
            + region.blockSize(index.bucketBytesFor(entries))
            + slabBytes(region, entries, Layout.Node.BYTES);
    for (int i = 0; i < cellsByClass.length; i++) {
      bytes += slabBytes(region, cellsByClass[i], SizeClasses.cellBytes(i));
    }
    return entries <= index.capacity() && bytes <= region.budget();
  }

  private static long slabBytes(Region region, long cells, int cellBytes) {
    long slabs = Math.ceilDiv(cells, Slabs.cellsPerSlab(cellBytes));
    // The directory grows by one entry before it is known whether another slab can be had.
    long directory = cells == 0 ? 0 : ChunkedArray.bytesFor(region, (slabs + 1) * Long.BYTES);
    return slabs * Region.SLAB_BYTES + directory;
  }
}
