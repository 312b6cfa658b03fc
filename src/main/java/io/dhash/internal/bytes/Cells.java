package io.dhash.internal.bytes;

import static io.dhash.internal.memory.Region.SLAB_BYTES;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The cells of a map of bytes: one slab allocator for each size class, and the rules for how much
 * of the budget they may take. An empty slab goes back to the region, from where any class can take
 * it. The caller must hold a thread record to allocate or retire a cell.
 */
final class Cells {
  /**
   * The most bytes in a batch. A thread caches several batches of each class, so large cells need
   * short ones.
   */
  private static final int BATCH_BYTES = 8 * 1024;

  /**
   * A class is worth compacting if more than a quarter of its cells are free, and they add up to
   * {@link #WASTEFUL_BYTES}. A quarter is twice what a compaction leaves, so one does not soon call
   * for the next.
   */
  private static final int WASTEFUL_FRACTION = 4;

  private static final int WASTEFUL_BYTES = 2 * SLAB_BYTES;

  /**
   * A full map is compacted if that would free more than one slab in this many. So a pass visits at
   * most about this many entries for each one that it makes room for.
   */
  private static final int SPARE_FRACTION = 64;

  /**
   * The slabs' directories and the tables' control blocks take about one part in this many of the
   * budget.
   */
  private static final int BOOKKEEPING_FRACTION = 1024;

  /** A margin for the writers that can each add a key after they have all read the same size. */
  private static final int RACING_KEYS = 64;

  private final DhashEngine index;
  private final NativeAllocator allocator;
  private final Slabs[] classes = new Slabs[SizeClasses.count()];

  Cells(DhashEngine index, int maxBatch) {
    this.index = index;
    this.allocator = index.allocator();
    long directories =
        allocator.region().allocate((long) classes.length * ChunkedArray.DIRECTORY_BYTES);
    if (directories == 0) {
      throw RegionFull.INSTANCE;
    }
    for (int i = 0; i < classes.length; i++) {
      int bytes = SizeClasses.cellBytes(i);
      long directory = directories + (long) i * ChunkedArray.DIRECTORY_BYTES;
      int batch = Math.clamp(BATCH_BYTES / bytes, 1, maxBatch);
      classes[i] = allocator.newSlabs(bytes, batch, Integer.MAX_VALUE, directory);
    }
    allocator.limitSlabs(this::slabLimit);
  }

  /**
   * The most slabs that the map may have. It leaves room for the table that the current entries
   * need, and for the half-sized table that it grows from. If records could take that room, a map
   * that was once full of large values could never grow its table again.
   */
  private long slabLimit() {
    long budget = allocator.region().budget();
    // A map that loads a snapshot has its table from the start, and must hold whatever the saved
    // map held.
    if (index.isLoading()) {
      return budget / SLAB_BYTES;
    }
    long tables = index.bucketBytesFor(index.size()) * 3 / 2;
    return (budget - tables - budget / BOOKKEEPING_FRACTION) / SLAB_BYTES - 1;
  }

  /**
   * Throws {@link AllocationFailure} if a new key would need a larger table that no longer fits. So
   * a nearly full map may refuse new keys slightly early. The limit on slabs does not cover this,
   * since the key may find free cells in the slabs that exist.
   */
  void requireRoomForKey() {
    // Reading the size is costly, so skip it if a table four times as large would fit. The size
    // never calls for more than that.
    if (!fitsInPlaceOfTable(4 * index.buckets() * Long.BYTES)
        && !index.isLoading()
        && !hasRoomForKey()) {
      throw new AllocationFailure(() -> awaitRoom(this::hasRoomForKey));
    }
  }

  private boolean hasRoomForKey() {
    long size = index.size();
    long next = index.bucketBytesFor(size + RACING_KEYS);
    return next == index.bucketBytesFor(size) || fitsInPlaceOfTable(next);
  }

  /** Whether the budget would hold a table of this size, once the current table was freed. */
  private boolean fitsInPlaceOfTable(long bytes) {
    long others = allocator.region().committedBytes() - index.buckets() * Long.BYTES;
    return others + bytes <= allocator.region().budget();
  }

  /** Returns a cell of at least this size, or throws {@link AllocationFailure}. */
  long allocate(ThreadRecord thread, int bytes) {
    Slabs slabs = slabsFor(bytes);
    try {
      return slabs.allocate(thread);
    } catch (RegionFull full) {
      throw new AllocationFailure(() -> index.makeRoom(slabs::ensureFreeCell));
    }
  }

  /**
   * Retires a cell that was allocated with this many bytes. Its first word is overwritten at once.
   */
  void retire(ThreadRecord thread, long cell, int bytes) {
    slabsFor(bytes).retire(thread, cell);
  }

  /**
   * Throws {@link AllocationFailure} unless {@code count} cells of this size are likely to be
   * available. A large value that cannot fit would otherwise take all free memory from other
   * writers before it failed.
   */
  void requireRoom(ThreadRecord thread, int bytes, int count) {
    Slabs slabs = slabsFor(bytes);
    if (!hasRoom(slabs, count - slabs.readyCells(thread))) {
      throw new AllocationFailure(() -> makeRoom(slabs, count));
    }
  }

  private boolean makeRoom(Slabs slabs, int count) {
    return Math.ceilDiv(count, Slabs.cellsPerSlab(slabs.cellBytes())) <= slabLimit()
        && awaitRoom(() -> hasRoom(slabs, count));
  }

  /**
   * Reclaims until {@code enough} holds, with a deadline. The allocator waits for as long as memory
   * keeps coming free, which could be for ever if other writers keep freeing it and taking it
   * again.
   */
  private boolean awaitRoom(BooleanSupplier enough) {
    long deadline = System.nanoTime() + NativeAllocator.PATIENCE_NANOS;
    long epoch = allocator.reclaimer().epoch();
    // The deadline counts only while epochs advance. A stalled thread is left to the allocator's
    // own timeout, which remembers the stall and does not wait for it a second time.
    BooleanSupplier late =
        () ->
            System.nanoTime() - deadline > 0
                && allocator.reclaimer().epoch() - epoch > NativeAllocator.EPOCHS_TO_RECLAIM;
    return index.makeRoom(() -> enough.getAsBoolean() || late.getAsBoolean())
        && (!late.getAsBoolean() || enough.getAsBoolean());
  }

  private boolean hasRoom(Slabs slabs, long count) {
    long lacking = count - slabs.freeCells();
    return lacking <= 0
        || Math.ceilDiv(lacking, Slabs.cellsPerSlab(slabs.cellBytes())) <= allocator.slabsAllowed();
  }

  /** Whether moving cells out of sparse slabs would free a good part of some class. */
  boolean isFragmented() {
    return Arrays.stream(classes).anyMatch(Cells::isWasteful);
  }

  /**
   * How many slabs a thorough compaction could free, or 0 if that is not worth a pass even in a
   * full map. As value sizes come and go, each class keeps the slabs of its peak, with a few gaps
   * in every one.
   */
  long reclaimableSlabs() {
    long spare = 0;
    long all = 0;
    for (Slabs slabs : classes) {
      int cellsPerSlab = Slabs.cellsPerSlab(slabs.cellBytes());
      spare += slabs.freeCells() / cellsPerSlab;
      all += slabs.cells() / cellsPerSlab;
    }
    // While a reader is stalled, moves would use up the free cells, and the old cells could not be
    // reused.
    return spare * SPARE_FRACTION > all && !allocator.isStalled() ? spare : 0;
  }

  private static boolean isWasteful(Slabs slabs) {
    long free = slabs.freeCells();
    return free * WASTEFUL_FRACTION > slabs.cells() && free * slabs.cellBytes() >= WASTEFUL_BYTES;
  }

  Slabs slabsFor(int bytes) {
    return classes[SizeClasses.of(bytes)];
  }
}
