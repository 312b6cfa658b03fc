package io.dhash.internal.alloc;

import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * One map's native memory: its region, its reclaimer, a {@link Slabs} for each size of cell, and
 * the collection of whatever has been retired.
 */
public final class NativeAllocator {
  /** The most cells that one {@link #collect} frees, which takes a few hundred microseconds. */
  private static final int CELLS_PER_STEP = 4096;

  /**
   * How long a call waits for other threads before it gives up. This is longer than the OS keeps a
   * runnable thread waiting, so only a stalled thread outlasts it.
   */
  public static final long PATIENCE_NANOS = 500_000_000;

  /** The pause between two checks for memory: the shortest sleep that Linux grants by default. */
  public static final long PAUSE_NANOS = 50_000;

  /**
   * The most that one round of {@link #makeRoom} counts as time waited. A longer round means that
   * the whole JVM was paused, so the threads that it waits for could not run either.
   */
  private static final long LONGEST_ROUND_NANOS = 20_000_000;

  /**
   * How many scans must find nothing to reclaim before the map counts as full. One is not enough,
   * because a call can hold a cell that no counter shows, as between unlinking and retiring it.
   * Each scan is in a new epoch, so the calls that were under way at the first have ended before
   * the last.
   */
  private static final int EMPTY_SCANS_BEFORE_FAILING = 4;

  /**
   * How many new epochs a wait for memory allows for. Cells wait for a grace period, and then their
   * empty slab does, and this is twice that. Each of them may be held up by another thread that the
   * OS has descheduled, so each has the whole {@link #PATIENCE_NANOS}.
   */
  public static final int EPOCHS_TO_RECLAIM = 4 * Reclaimer.GRACE_EPOCHS;

  private final Region region;
  private final Reclaimer reclaimer;
  private final WakeupSignal wakeup = new WakeupSignal();
  private final SpareSlabs spares;
  private final RetiredBlocks retiredTables;
  private final RetiredBlocks retiredSlabs;
  private final List<Slabs> allocators = new CopyOnWriteArrayList<>();

  /** How many threads are between {@link #beginTransfer} and {@link #endTransfer}. */
  private final AtomicInteger transfers = new AtomicInteger();

  private final AtomicLong tablesAllocated = new AtomicLong();

  /** The epoch in which {@link #makeRoom} last timed out. Later calls do not wait for it to end. */
  private volatile long stalledEpoch;

  public NativeAllocator(Region region, Supplier<ThreadCaches> recordFactory) {
    this.region = region;
    this.reclaimer = new Reclaimer(recordFactory::get, region::close);
    this.spares = new SpareSlabs(region, wakeup);
    this.retiredTables = new RetiredBlocks(region, reclaimer);
    this.retiredSlabs = new RetiredBlocks(region, reclaimer);
  }

  /**
   * Adds an allocator for one size of cell. Call it before other threads can reach the map.
   *
   * @param batch how many cells a thread's cache fetches at a time, and how many it retires between
   *     attempts to advance the epoch
   * @param maxSlabs the most slabs that it may have
   * @param directory zeroed memory for the directory of a {@code ChunkedArray}
   */
  public Slabs newSlabs(int cellBytes, int batch, int maxSlabs, long directory) {
    Slabs slabs = new Slabs(this, allocators.size(), cellBytes, batch, maxSlabs, directory);
    allocators.add(slabs);
    return slabs;
  }

  /** Bounds the slabs of all allocators together, so that they leave room for other blocks. */
  public void limitSlabs(LongSupplier slabs) {
    spares.limitTo(slabs);
  }

  /** How many more slabs {@link #limitSlabs} and the budget allow now. */
  public long slabsAllowed() {
    return spares.obtainable();
  }

  /** Whether {@link #makeRoom} has timed out, and the epoch has still not advanced since. */
  public boolean isStalled() {
    return reclaimer.epoch() == stalledEpoch;
  }

  public Region region() {
    return region;
  }

  public Reclaimer reclaimer() {
    return reclaimer;
  }

  public WakeupSignal wakeup() {
    return wakeup;
  }

  public RetiredBlocks retiredTables() {
    return retiredTables;
  }

  SpareSlabs spares() {
    return spares;
  }

  /**
   * Says that the caller may be about to hold a slab or a table that no counter shows, as between
   * allocating and publishing it, or between unlinking and retiring it. Until {@link #endTransfer},
   * {@link #makeRoom} does not conclude that no more memory will come free.
   */
  public void beginTransfer() {
    transfers.incrementAndGet();
  }

  public void endTransfer() {
    transfers.decrementAndGet();
  }

  /**
   * Counts a new table. It tells {@link #makeRoom} that memory was free a moment ago, so may be
   * again.
   */
  public void countNewTable() {
    tablesAllocated.incrementAndGet();
  }

  /** The bytes that wait for a grace period, or whose grace period has just ended. */
  public long pendingBytes() {
    return retiredTables.bytes() + retiredSlabs.bytes() + sumOfCaches(CellCache::waitingBytes);
  }

  /**
   * Whether a cache has far too many ready cells. A registration sheds them only as epochs pass.
   */
  public boolean hasBacklog() {
    return sumOfCaches(cache -> cache.hasBacklog() ? 1 : 0) > 0;
  }

  /**
   * Faults in spare slabs ahead of the writers, or frees extra ones. Returns whether there was
   * work.
   */
  public boolean restock() {
    return spares.restock();
  }

  /**
   * Does a bounded share of reclamation: advances the epoch, empties the caches of records that are
   * not in use, withdraws empty slabs, and frees the blocks whose grace period is over. Returns
   * whether more may be ready at once. It waits for no other thread.
   *
   * @param own the caller's record; the caller must keep no address that it read earlier
   */
  public boolean collect(ThreadRecord own) {
    reclaimer.tryGracePeriod(own);
    long quota = CELLS_PER_STEP - ((ThreadCaches) own).shed(CELLS_PER_STEP);
    for (ThreadRecord thread : reclaimer.records()) {
      ThreadCaches caches = (ThreadCaches) thread;
      if (quota > 0 && caches.sum(CellCache::heldBytes) > 0 && reclaimer.tryBorrow(thread)) {
        try {
          quota -= caches.shed(quota);
        } finally {
          reclaimer.unpin(thread);
        }
      }
    }
    for (Slabs slabs : allocators) {
      slabs.retireEmpty(retiredSlabs);
    }
    boolean freedTables = retiredTables.freeSome();
    return retiredSlabs.freeSome() || freedTables || quota == 0;
  }

  /**
   * Reclaims memory until {@code enough} holds. Returns false if nothing is left to reclaim, or if
   * other threads have kept it waiting for {@link #PATIENCE_NANOS} at a time. The caller must be
   * between calls. A thread record is held while {@code enough} runs.
   */
  public boolean makeRoom(BooleanSupplier enough) {

    long waited = 0;
    int emptyScans = 0;
    long supplies = 0;
    long firstEpoch = reclaimer.epoch();
    long lastEpoch = firstEpoch;
    while (true) {
      long start = System.nanoTime();
      long epoch = reclaimer.epoch();
      if (epoch != lastEpoch && lastEpoch - firstEpoch < EPOCHS_TO_RECLAIM) {
        waited = 0;
      }
      lastEpoch = epoch;
      boolean moreIsReady;
      ThreadRecord thread = reclaimer.pin();
      try {

        reclaimer.reportShortage();
        moreIsReady = collect(thread);
        if (enough.getAsBoolean() || (spares.trimTo(0) && enough.getAsBoolean())) {
          return true;
        }
      } finally {
        reclaimer.unpin(thread);
      }
      boolean stalled = reclaimer.epoch() == epoch;
      // A cell that passes from one thread's cache to another's can be missed by a scan of the
      // caches. It then passes through a slab, which raises this count.
      long suppliesBefore = supplies;
      supplies = tablesAllocated.get() + allocators.stream().mapToLong(Slabs::supplies).sum();
      boolean empty = !moreIsReady && supplies == suppliesBefore && isNothingLeftToReclaim();
      emptyScans = empty ? emptyScans : 0;
      if (moreIsReady) {
        waited = 0;
      } else if (empty && !stalled) {
        if (++emptyScans == EMPTY_SCANS_BEFORE_FAILING) {
          return false;
        }
      } else if (waited > PATIENCE_NANOS || (stalled && epoch == stalledEpoch)) {
        stalledEpoch = epoch;
        return false;
      } else if (stalled) {
        Parking.parkUninterruptibly(PAUSE_NANOS);
      }
      waited += Math.min(System.nanoTime() - start, LONGEST_ROUND_NANOS);
    }
  }

  /** Whether no memory is retired, cached or in transfer, so that waiting would free none. */
  private boolean isNothingLeftToReclaim() {
    return transfers.get() == 0 && pendingBytes() + sumOfCaches(CellCache::heldBytes) == 0;
  }

  /** Refuses all later calls, and frees the region as soon as no thread is using it. */
  public void close() {
    reclaimer.close();
  }

  private long sumOfCaches(ToLongFunction<CellCache> figure) {
    long sum = 0;
    for (ThreadRecord thread : reclaimer.records()) {
      sum += ((ThreadCaches) thread).sum(figure);
    }
    return sum;
  }
}
