package io.dhash.internal.alloc;

import static io.dhash.internal.memory.Region.SLAB_BYTES;

import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A lock-free allocator of cells of one size.
 *
 * <p>A slab is an aligned block: its index in the directory, a bitmap of its free cells, and the
 * cells. Its directory entry holds its address and, in the low bits, a count of free cells. To
 * allocate, a thread lowers the count and then clears as many bits; to free, it sets a bit and then
 * raises the count. So the bits that a thread has reserved are always there to be found, and one
 * CAS on the entry of an empty slab withdraws it from use.
 *
 * <p>Every method needs the caller to hold a slot.
 */
public final class Slabs {
  /**
   * A cell that is retired or free has this bit set in its first word, or is all zero. The two bits
   * above it and the top 16 bits are clear.
   */
  public static final long UNUSED = 1;

  private static final int INDEX = 0;
  private static final int BITMAP = Long.BYTES;
  private static final long COUNT_MASK = SLAB_BYTES - 1;

  /** How many slabs a search tries, when free cells are too few to be worth a long one. */
  private static final int SHORT_SEARCH = 16;

  /** With this many free cells to a slab, on average, a long search pays for itself. */
  private static final int FREE_CELLS_WORTH_A_SEARCH = 8;

  /** Large cells are few to a slab, and for them this fraction of free ones is enough. */
  private static final int FRACTION_WORTH_A_SEARCH = 16;

  /** With this many slabs, 16 MiB, a few more batches that wait are next to nothing. */
  private static final int MANY_SLABS = 256;

  /** The cells of one epoch then still fit well among the ready ones that a cache keeps. */
  private static final int BATCHES_PER_SLOW_EPOCH = 4;

  private final NativeAllocator allocator;
  private final int id;
  private final int cellBytes;
  private final int cellsPerSlab;
  private final int firstCell;
  private final int batch;
  private final int maxSlabs;
  private final ChunkedArray directory;
  private final AtomicInteger indexLimit = new AtomicInteger();
  private final Queue<Integer> vacantIndexes = new ConcurrentLinkedQueue<>();
  private final AtomicLong freeCells = new AtomicLong();
  private final AtomicInteger slabCount = new AtomicInteger();
  private final AtomicLong supplies = new AtomicLong();

  private volatile int rover;
  private volatile boolean mayHaveEmpty;

  Slabs(
      NativeAllocator allocator,
      int id,
      int cellBytes,
      int batch,
      int maxSlabs,
      long directoryAddress) {
    this.allocator = allocator;
    this.id = id;
    this.cellBytes = cellBytes;
    this.firstCell = firstCell(cellBytes);
    this.cellsPerSlab = cellsPerSlab(cellBytes);
    this.batch = batch;
    this.maxSlabs = maxSlabs;
    this.directory = new ChunkedArray(allocator.region(), directoryAddress, Long.BYTES);
  }

  public static int cellsPerSlab(int cellBytes) {
    return (SLAB_BYTES - firstCell(cellBytes)) / cellBytes;
  }

  private static int firstCell(int cellBytes) {
    int bitmapBytes = Math.ceilDiv(SLAB_BYTES / cellBytes, Long.SIZE) * Long.BYTES;
    return Math.ceilDiv(BITMAP + bitmapBytes, Memory.CACHE_LINE) * Memory.CACHE_LINE;
  }

  /** Returns a cell whose first word marks it {@link #UNUSED}, or throws {@code RegionFull}. */
  public long allocate(ThreadRecord thread) {
    return cacheOf(thread).allocate();
  }

  /** Makes sure that {@link #retire} in this slot will need no memory on the Java heap. */
  public void prepare(ThreadRecord thread) {
    cacheOf(thread);
  }

  /** How many cells the slot can allocate from its cache. */
  public long readyCells(ThreadRecord thread) {
    return cacheOf(thread).ready();
  }

  /** Frees an unlinked cell after a grace period. Overwrites its first word now. */
  public void retire(ThreadRecord thread, long cell) {
    cacheOf(thread).retire(cell);
  }

  /** Returns whether a cell is free, adding a slab if need be. */
  public boolean ensureFreeCell() {
    // The total runs ahead of the entries while a thread is between the two, and it may stop there.
    for (int index = freeCells.get() > 0 ? indexLimit() - 1 : -1; index >= 0; index--) {
      if (freeCellsAt(index) != 0) {
        return true;
      }
    }
    return addSlab();
  }

  /** Whether only the budget keeps this from adding a slab. */
  public boolean isBelowLimit() {
    return indexLimit() < maxSlabs || !vacantIndexes.isEmpty();
  }

  /** One more than the highest index that a slab has had. */
  public int indexLimit() {
    return indexLimit.get();
  }

  /** The first cell of the slab with this index, or 0 if there is none. The others follow it. */
  public long firstCellOf(int index) {
    long entry = Memory.loadVolatile(directory.address(index), 0);
    return entry == 0 ? 0 : (entry & ~COUNT_MASK) + firstCell;
  }

  /** The cells in all slabs, whether in use or not. */
  public long cells() {
    return (long) slabCount.get() * cellsPerSlab;
  }

  /** The cells that are free in their slabs, and so in no slot's cache. */
  public long freeCells() {
    return freeCells.get();
  }

  /** The index of the slab of a cell that is not free. */
  static int indexOf(long cell) {
    return (int) Memory.loadPlain(cell & ~COUNT_MASK, INDEX);
  }

  /** How many cells are free in the slab with this index, if there is one. */
  int freeCellsAt(int index) {
    return (int) (Memory.loadVolatile(directory.address(index), 0) & COUNT_MASK);
  }

  int id() {
    return id;
  }

  public int cellBytes() {
    return cellBytes;
  }

  /** How often a cache has taken free cells. */
  long supplies() {
    return supplies.get();
  }

  /**
   * How many batches a slot retires between tries at an epoch. Each costs all threads some misses.
   */
  int batchesPerEpoch() {
    return slabCount.get() < MANY_SLABS ? 1 : BATCHES_PER_SLOW_EPOCH;
  }

  CellCache cacheOf(ThreadRecord thread) {
    return ((ThreadCaches) thread).cacheFor(this);
  }

  CellCache newCache() {
    return new CellCache(this, allocator.reclaimer(), allocator.wakeup(), batch);
  }

  /** Moves up to {@code wanted} free cells into a cache: none only if memory is used up. */
  void supply(CellCache cache, int wanted) {
    while (true) {
      long worthASearch =
          Math.min(
              (long) indexLimit() * FREE_CELLS_WORTH_A_SEARCH, cells() / FRACTION_WORTH_A_SEARCH);
      boolean plenty = freeCells.get() >= worthASearch;
      if (search(cache, wanted, plenty ? Integer.MAX_VALUE : SHORT_SEARCH)) {
        return;
      }
      if (!addSlab()) {
        search(cache, wanted, Integer.MAX_VALUE);
        return;
      }
    }
  }

  private boolean search(CellCache cache, int wanted, int tries) {
    if (freeCells.get() <= 0) {
      return false;
    }
    int start = rover;
    int limit = indexLimit();
    for (int i = 0; i < Math.min(limit, tries); i++) {
      int index = (start + i) % limit;
      if (takeFrom(index, cache, wanted)) {
        if (i > 0) {
          rover = index;
        }
        return true;
      }
    }
    return false;
  }

  /** Moves up to {@code wanted} free cells of one slab into a cache, and returns whether any. */
  boolean takeFrom(int index, CellCache cache, int wanted) {
    long entryAddress = directory.address(index);
    long entry;
    int count;
    do {
      entry = Memory.loadVolatile(entryAddress, 0);
      count = (int) Math.min(entry & COUNT_MASK, wanted);
      if (count == 0) {
        return false;
      }
    } while (!Memory.casVolatile(entryAddress, 0, entry, entry - count));
    supplies.incrementAndGet();
    freeCells.addAndGet(-count);
    takeReserved(entry & ~COUNT_MASK, count, cache);
    return true;
  }

  private void takeReserved(long slab, int count, CellCache cache) {
    int words = Math.ceilDiv(cellsPerSlab, Long.SIZE);
    for (int word = 0; count > 0; word = (word + 1) % words) {
      long address = slab + BITMAP + (long) word * Long.BYTES;
      long free = Memory.loadVolatile(address, 0);
      long taken = count >= Long.SIZE ? free : Long.expand((1L << count) - 1, free);
      if (taken != 0 && Memory.casVolatile(address, 0, free, free & ~taken)) {
        count -= Long.bitCount(taken);
        // From the top down, so that the cache hands them out in the order of their addresses.
        for (; taken != 0; taken ^= Long.highestOneBit(taken)) {
          int cell = word * Long.SIZE + Long.SIZE - 1 - Long.numberOfLeadingZeros(taken);
          cache.addReady(slab + firstCell + (long) cell * cellBytes);
        }
      }
    }
  }

  private boolean addSlab() {
    allocator.beginTransfer();
    try {
      return tryAddSlab();
    } finally {
      allocator.endTransfer();
    }
  }

  private boolean tryAddSlab() {
    int index = claimIndex();
    if (index < 0) {
      return false;
    }
    long slab = allocator.spares().take();
    if (slab == 0) {
      vacantIndexes.add(index);
      return false;
    }
    Memory.storePlain(slab, INDEX, index);
    for (int cell = 0; cell < cellsPerSlab; cell += Long.SIZE) {
      long bits = -1L >>> Math.max(0, cell + Long.SIZE - cellsPerSlab);
      Memory.storePlain(slab + cell / Byte.SIZE, BITMAP, bits);
    }
    Memory.storeRelease(directory.address(index), 0, slab | cellsPerSlab);
    rover = index;
    slabCount.incrementAndGet();
    freeCells.addAndGet(cellsPerSlab);
    mayHaveEmpty = true;
    return true;
  }

  private int claimIndex() {
    Integer vacant = vacantIndexes.poll();
    if (vacant != null) {
      return vacant;
    }
    while (true) {
      int index = indexLimit.get();
      if (index == maxSlabs || !directory.ensure(index, /* withinBudget= */ true)) {
        return -1;
      }
      if (indexLimit.compareAndSet(index, index + 1)) {
        return index;
      }
    }
  }

  /** Frees a cell that no thread can reach. */
  void free(long cell) {
    long slab = cell & ~COUNT_MASK;
    int number = (int) (cell - slab - firstCell) / cellBytes;
    long entryAddress = directory.address(indexOf(cell));
    Memory.addVolatile(slab + (long) (number / Long.SIZE) * Long.BYTES, BITMAP, 1L << number);
    freeCells.incrementAndGet();
    if ((Memory.addVolatile(entryAddress, 0, 1) & COUNT_MASK) == cellsPerSlab - 1) {
      mayHaveEmpty = true;
      allocator.wakeup().signalIfAsleep();
    }
  }

  /** Withdraws the empty slabs. They wait for a grace period, since a walk may be inside one. */
  void retireEmpty(RetiredBlocks retired) {
    if (!mayHaveEmpty) {
      return;
    }
    mayHaveEmpty = false;
    allocator.beginTransfer();
    try {
      withdrawEmpty(retired);
    } finally {
      allocator.endTransfer();
    }
  }

  private void withdrawEmpty(RetiredBlocks retired) {
    for (int index = indexLimit() - 1; index >= 0; index--) {
      long address = directory.address(index);
      long entry = Memory.loadVolatile(address, 0);
      if ((entry & COUNT_MASK) == cellsPerSlab && Memory.casVolatile(address, 0, entry, 0)) {
        freeCells.addAndGet(-cellsPerSlab);
        slabCount.decrementAndGet();
        allocator.spares().countRetired();
        retired.add(entry & ~COUNT_MASK, SLAB_BYTES);
        vacantIndexes.add(index);
      }
    }
  }
}
