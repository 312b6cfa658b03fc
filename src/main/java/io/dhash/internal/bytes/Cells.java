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
 * One slab allocator for each size class. An empty slab goes back to the region, and from there to
 * any class. Every method needs the caller to hold a slot.
 */
final class Cells {
  /** A slot's cache holds some batches of each class, so a batch of large cells must be short. */
  private static final int BATCH_BYTES = 8 * 1024;

  /**
   * A class is worth compacting with a quarter of its cells free, and two slabs to gain. That is
   * twice what a compaction leaves, so that one ends well away from the next.
   */
  private static final int WASTEFUL_FRACTION = 4;

  private static final int WASTEFUL_BYTES = 2 * SLAB_BYTES;

  /** A full map's pass visits at most this many entries for each one that it makes room for. */
  private static final int SPARE_FRACTION = 64;

  /** The slabs' directories, and the control blocks of tables, take about this much. */
  private static final int BOOKKEEPING_FRACTION = 1024;

  /** Cells wait for three epochs, and then their slab does. A pause of the JVM is no such wait. */
  private static final int MIN_EPOCHS = 12;

  /** So many writers can add a key each after one look at the size. */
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
   * Leaves room for the table that the entries call for, beside the one that it grows from. If
   * records could take that room, a map that was once full of large values would never grow again.
   */
  private long slabLimit() {
    long budget = allocator.region().budget();
    // A load has its table from the start, and must fit wherever the saved map did.
    if (index.isLoading()) {
      return budget / SLAB_BYTES;
    }
    long tables = index.bucketBytesFor(index.size()) * 3 / 2;
    return (budget - tables - budget / BOOKKEEPING_FRACTION) / SLAB_BYTES - 1;
  }

  /**
   * Throws {@link AllocationFailure} for a new key that would call for a table that no longer fits.
   * Such a key can find free cells, so the limit on slabs does not stop it.
   */
  void requireRoomForKey() {
    // The size is dear to read, and calls for two doublings at most.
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

  /** {@code bytes} is what was asked for. This overwrites the cell's first word at once. */
  void retire(ThreadRecord thread, long cell, int bytes) {
    slabsFor(bytes).retire(thread, cell);
  }

  /**
   * Throws {@link AllocationFailure} unless that many cells are likely to be had. A large value
   * that cannot fit would otherwise take all free memory from other writers before it failed.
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

  /** The heap waits while memory comes free, and other writers may keep it coming and taking it. */
  private boolean awaitRoom(BooleanSupplier enough) {
    long deadline = System.nanoTime() + NativeAllocator.PATIENCE_NANOS;
    long epoch = allocator.reclaimer().epoch();
    // A stalled thread is left to the heap, which then does not wait for it a second time.
    BooleanSupplier late =
        () ->
            System.nanoTime() - deadline > 0 && allocator.reclaimer().epoch() - epoch > MIN_EPOCHS;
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
   * The slabs that the free cells of all classes add up to, or 0 if that is not worth a pass in a
   * full map. As sizes come and go, each class keeps the slabs of its peak, with a few gaps in
   * every one.
   */
  long slabsToSpare() {
    long spare = 0;
    long all = 0;
    for (Slabs slabs : classes) {
      int cellsPerSlab = Slabs.cellsPerSlab(slabs.cellBytes());
      spare += slabs.freeCells() / cellsPerSlab;
      all += slabs.cells() / cellsPerSlab;
    }
    // Behind a stalled reader, moves would take the free cells and give none back.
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
