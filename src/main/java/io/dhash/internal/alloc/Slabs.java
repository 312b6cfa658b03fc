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
 * <p>A slab is an aligned block that holds its index in the directory, a bitmap of its free cells,
 * and the cells. Its directory entry holds its address and, in the low bits, a count of free cells.
 * To allocate, a thread reserves cells by lowering the count, and then clears as many bits. To
 * free, it sets a bit and then raises the count. So a thread always finds the bits that it has
 * reserved, and one CAS on the entry of an empty slab withdraws that slab from use.
 *
 * <p>The caller must hold a thread record for every method that touches a slab or the directory.
 */
public final class Slabs {
  /**
   * The first word of a cell that is retired or free has this bit set, or is zero. The two bits
   * above it and the top 16 bits are then clear.
   */
  public static final long UNUSED = 1;

  // The offsets of a slab's index and bitmap.
  private static final int INDEX = 0;
  private static final int BITMAP = Long.BYTES;

  /** The bits of a directory entry that count free cells. A slab's alignment leaves them unused. */
  private static final long COUNT_MASK = SLAB_BYTES - 1;

  /** How many slabs a search tries, when free cells are too few to be worth a long one. */
  private static final int SHORT_SEARCH = 16;

  /** With this many free cells to a slab, on average, a long search pays for itself. */
  private static final int FREE_CELLS_WORTH_A_SEARCH = 8;

  /** A slab has few large cells, so a long search also pays if one in this many cells is free. */
  private static final int FRACTION_WORTH_A_SEARCH = 16;

  /**
   * From this many slabs on, 16 MiB, a few more waiting batches waste a negligible share of memory.
   */
  private static final int MANY_SLABS = 256;

  /**
   * Few enough that the cells retired in one epoch fit well among the ready ones that a cache
   * keeps.
   */
  private static final int BATCHES_PER_SLOW_EPOCH = 4;

  private final NativeAllocator allocator;
  private final int id;
  private final int cellBytes;
  private final int cellsPerSlab;

  /** The offset of the first cell in a slab. */
  private final int firstCell;

  private final int batch;
  private final int maxSlabs;
  private final ChunkedArray directory;
  private final AtomicInteger indexLimit = new AtomicInteger();

  /** Indexes below the limit that have no slab, and can be used again. */
  private final Queue<Integer> vacantIndexes = new ConcurrentLinkedQueue<>();

  /**
   * The sum of the counts in the directory. It is updated apart from them, so it is only a hint.
   */
  private final AtomicLong freeCells = new AtomicLong();

  private final AtomicInteger slabCount = new AtomicInteger();
  private final AtomicLong supplies = new AtomicLong();

  /** The index where the next search starts: that of the last slab to have free cells. A hint. */
  private volatile int searchStart;

  /**
   * Whether {@link #retireEmpty} should scan. Writers set it after they change an entry, and the
   * scan clears it before it reads the entries. So the scan sees an empty slab, or the flag stays
   * set.
   */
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

  /**
   * Creates the thread's cache now, so that a later {@link #retire} allocates nothing on the Java
   * heap.
   */
  public void prepare(ThreadRecord thread) {
    cacheOf(thread);
  }

  /** How many cells the thread can allocate from its cache. */
  public long readyCells(ThreadRecord thread) {
    return cacheOf(thread).ready();
  }

  /** Frees an unlinked cell after a grace period. Overwrites its first word now. */
  public void retire(ThreadRecord thread, long cell) {
    cacheOf(thread).retire(cell);
  }

  /** Returns whether a cell is free, adding a slab if need be. */
  public boolean ensureFreeCell() {
    // A positive total is no proof, so check the entries. A thread updates the total and an entry
    // one after the other, and may stall between the two.
    for (int index = freeCells.get() > 0 ? indexLimit() - 1 : -1; index >= 0; index--) {
      if (freeCellsAt(index) != 0) {
        return true;
      }
    }
    return addSlab();
  }

  /**
   * Whether there may be another slab as far as {@code maxSlabs} goes. The budget may still refuse
   * it.
   */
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

  /** The cells that are free in their slabs. Those in the threads' caches do not count. */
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

  /** How many times a cache has taken free cells from a slab. */
  long supplies() {
    return supplies.get();
  }

  /**
   * How many batches a thread retires between its attempts to advance the epoch. Each new epoch
   * costs every thread some cache misses, so a large map makes fewer attempts.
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

  /**
   * Moves up to {@code wanted} free cells into a cache. It moves none only if memory is used up.
   */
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

  /** Tries up to {@code tries} slabs in turn, and returns whether one of them supplied cells. */
  private boolean search(CellCache cache, int wanted, int tries) {
    if (freeCells.get() <= 0) {
      return false;
    }
    int start = searchStart;
    int limit = indexLimit();
    for (int i = 0; i < Math.min(limit, tries); i++) {
      int index = (start + i) % limit;
      if (takeFrom(index, cache, wanted)) {
        if (i > 0) {
          searchStart = index;
        }
        return true;
      }
    }
    return false;
  }

  /**
   * Moves up to {@code wanted} free cells of one slab into a cache, and returns whether it had any.
   */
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

  /**
   * Clears {@code count} bits that the caller has reserved, and gives their cells to the cache. The
   * CAS pairs with the add in {@link #free}, so a cell's last user is done with it before the next
   * one starts.
   */
  private void takeReserved(long slab, int count, CellCache cache) {
    int words = Math.ceilDiv(cellsPerSlab, Long.SIZE);
    for (int word = 0; count > 0; word = (word + 1) % words) {
      long address = slab + BITMAP + (long) word * Long.BYTES;
      long free = Memory.loadVolatile(address, 0);
      // Long.expand selects the lowest count of the set bits.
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
    // This release store publishes the index and the bitmap to the loads of the entry in takeFrom
    // and firstCellOf.
    Memory.storeRelease(directory.address(index), 0, slab | cellsPerSlab);
    searchStart = index;
    slabCount.incrementAndGet();
    freeCells.addAndGet(cellsPerSlab);
    mayHaveEmpty = true;
    return true;
  }

  /** Returns an unused index whose directory entry exists, or -1 if there can be none. */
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

  /** Counts the cells that the caller is about to {@link #free}, with one write to the total. */
  void countFrees(long count) {
    if (count != 0) {
      freeCells.addAndGet(count);
    }
  }

  /** Frees a cell that no thread can reach, and that {@link #countFrees} has counted. */
  void free(long cell) {
    long slab = cell & ~COUNT_MASK;
    int number = (int) (cell - slab - firstCell) / cellBytes;
    long entryAddress = directory.address(indexOf(cell));
    Memory.addVolatile(slab + (long) (number / Long.SIZE) * Long.BYTES, BITMAP, 1L << number);

    if ((Memory.addVolatile(entryAddress, 0, 1) & COUNT_MASK) == cellsPerSlab - 1) {
      mayHaveEmpty = true;
      allocator.wakeup().signalIfAsleep();
    }
  }

  /**
   * Withdraws the empty slabs. They wait for a grace period, since an iteration may be reading one.
   */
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
