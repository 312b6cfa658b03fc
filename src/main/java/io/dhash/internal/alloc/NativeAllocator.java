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

/** One map's memory: its region, its allocators, and the collection of what they have retired. */
public final class NativeAllocator {
  /** A few hundred microseconds of freeing. */
  private static final int CELLS_PER_STEP = 4096;

  /** Longer than the OS keeps a runnable thread waiting, so only a stalled one outlasts it. */
  public static final long PATIENCE_NANOS = 500_000_000;

  /** Between two looks for memory: the shortest sleep that Linux grants by default. */
  public static final long PAUSE_NANOS = 50_000;

  /** A longer round was a pause of the whole JVM, in which the others could not run either. */
  private static final long LONGEST_ROUND_NANOS = 20_000_000;

  /**
   * A call can hold a cell that no count shows, as between unlinking and retiring it. With each
   * scan in a new epoch, calls that were under way at the first have ended before the last.
   */
  private static final int EMPTY_SCANS_BEFORE_FAILING = 4;

  private final Region region;
  private final Reclaimer reclaimer;
  private final WakeupSignal wakeup = new WakeupSignal();
  private final SpareSlabs spares;
  private final RetiredBlocks retiredTables;
  private final RetiredBlocks retiredSlabs;
  private final List<Slabs> allocators = new CopyOnWriteArrayList<>();

  private final AtomicInteger transfers = new AtomicInteger();
  private final AtomicLong tablesAllocated = new AtomicLong();

  /** An epoch that somebody has waited out in vain. Nobody waits for it again. */
  private volatile long stalledEpoch;

  public NativeAllocator(Region region, Supplier<ThreadCaches> recordFactory) {
    this.region = region;
    this.reclaimer = new Reclaimer(recordFactory::get, region::close);
    this.spares = new SpareSlabs(region, wakeup);
    this.retiredTables = new RetiredBlocks(region, reclaimer);
    this.retiredSlabs = new RetiredBlocks(region, reclaimer);
  }

  /**
   * Adds an allocator, before the map is shared.
   *
   * @param batch how many cells a slot fetches at a time, and retires between tries at an epoch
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

  /** Whether {@link #makeRoom} has waited in vain for a thread that has still not moved. */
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
   * Says that the caller may be about to hold a slab or a table that no count shows, as between
   * allocating and publishing it, or between unlinking and retiring it. Until {@link #endTransfer},
   * {@link #makeRoom} does not conclude that nothing more will come free.
   */
  public void beginTransfer() {
    transfers.incrementAndGet();
  }

  public void endTransfer() {
    transfers.decrementAndGet();
  }

  /** Notes that memory has gone to a new table, and so was free a moment ago. */
  public void countNewTable() {
    tablesAllocated.incrementAndGet();
  }

  /** The bytes that wait for a grace period, or whose grace period has just ended. */
  public long pendingBytes() {
    return retiredTables.bytes() + retiredSlabs.bytes() + sumOfCaches(CellCache::waitingBytes);
  }

  /** Whether a registration holds cells that it sheds only as epochs pass. */
  public boolean hasBacklog() {
    return sumOfCaches(cache -> cache.hasBacklog() ? 1 : 0) > 0;
  }

  /** Faults in slabs ahead of the writers, and returns whether there was work. */
  public boolean restock() {
    return spares.restock();
  }

  /**
   * Does a bounded share of reclamation, and returns whether more is ready. Waits for nobody.
   *
   * @param own the caller's slot, through which it holds nothing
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
   * Reclaims until {@code enough} holds, and returns false if it will not. Waits for other threads'
   * calls to end, but not for long. The caller is between calls; {@code enough} runs in a slot.
   */
  public boolean makeRoom(BooleanSupplier enough) {
    reclaimer.idleOwnRegistrations();
    long waited = 0;
    int emptyScans = 0;
    long supplies = 0;
    while (true) {
      long start = System.nanoTime();
      long epoch = reclaimer.epoch();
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
      // A cell on its way from one slot to another can slip past a scan, but not past this count.
      long suppliesBefore = supplies;
      supplies = tablesAllocated.get() + allocators.stream().mapToLong(Slabs::supplies).sum();
      boolean empty = !moreIsReady && supplies == suppliesBefore && isNothingToCome();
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

  private boolean isNothingToCome() {
    return transfers.get() == 0 && pendingBytes() + sumOfCaches(CellCache::heldBytes) == 0;
  }

  /** Admits no more calls, and frees the region as soon as nobody is in it. */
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
