package io.dhash.internal.engine;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.memory.Region;
import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The algorithm behind a map of longs. A method that takes a slot needs the caller to hold it. One
 * that finds no memory throws {@code RegionFull} and has changed nothing.
 */
public abstract class LongEngine implements MaintenanceTask {
  /** The keys that {@link #getAll} takes at a time: more misses than a core keeps in flight. */
  public static final int BATCH = 64;

  /** Keeps {@code stats()} under a millisecond or so. */
  protected static final int BUCKETS_SAMPLED = 16 * 1024;

  /** While a registration has a backlog, each epoch lets it shed a little. */
  private static final long BACKLOG_TICK = 1_000_000;

  private static final AtomicReferenceFieldUpdater<LongEngine, FastPath> SHORTCUT =
      AtomicReferenceFieldUpdater.newUpdater(LongEngine.class, FastPath.class, "fastPath");

  protected final NativeAllocator allocator;
  protected final SizeCounter sizeCounter;
  protected final FloodDetector floods;
  protected final long missing;

  private final StallDetector stalls;
  private volatile FastPath fastPath;
  private volatile boolean loading;
  private long lastCollection = System.nanoTime() - TICK;
  private long lastAdvance = lastCollection;
  private long collectionDelay = TICK;

  /** The subclass calls {@link #setFastPath} before it is shared, or never. */
  @SuppressWarnings("NullAway.Init")
  protected LongEngine(NativeAllocator allocator, long missing) {
    this.allocator = allocator;
    this.missing = missing;
    this.sizeCounter = new SizeCounter(allocator.reclaimer());
    this.floods = new FloodDetector(allocator.wakeup());
    this.stalls = new StallDetector(allocator.reclaimer());
  }

  /** Makes an engine in a region of its own, or throws and leaves nothing behind. */
  protected static <E extends LongEngine> E inNewRegion(
      Settings settings, Function<Region, E> constructor) {
    Region region = settings.openRegion();
    try {
      return constructor.apply(region);
    } catch (RuntimeException | Error failure) {
      region.close();
      throw failure;
    }
  }

  /** The general lookup. Returns the value of a key, or the missing value. */
  public abstract long get(ThreadRecord thread, long key);

  /** Looks up at most {@link #BATCH} keys, and returns how many were present. */
  public abstract int getAll(ThreadRecord thread, long[] keys, long[] values, int from, int to);

  /** Adds a key, or else sets its value unless told not to. Returns the value before. */
  public abstract long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent);

  /**
   * Changes a key that is present, and returns the value that it found.
   *
   * @param expected the value that the key must have; the missing value accepts any
   * @param value the new value; the missing value removes the key
   */
  public abstract long update(ThreadRecord thread, long key, long expected, long value);

  /** Returns an iteration that gives each key at most once. */
  public abstract Walk walk();

  /**
   * Returns the quickest iteration. It too gives exactly once each key that is present throughout,
   * but may repeat one that is removed and added again.
   */
  public abstract Walk quickWalk();

  public abstract RebuildCoordinator<?> coordinator();

  /** How many entries fit in the budget. */
  public final long capacity() {
    return coordinator().policy().capacity();
  }

  /** How many entries a map that {@linkplain #setLoading is loading} accepts. */
  public long loadCapacity() {
    return capacity();
  }

  /** Says whether the map is being filled from a snapshot, for which its table was sized. */
  public final void setLoading(boolean now) {
    loading = now;
    wakeup().signal();
  }

  public final boolean isLoading() {
    return loading;
  }

  /** Reclaims for a {@link #put} that found no memory. Returns whether to try it again. */
  public abstract boolean makeRoom();

  public abstract Statistics statistics(ThreadRecord thread);

  /** Returns the lookup to try first. It is good for as long as the caller holds its slot. */
  public final FastPath fastPath() {
    return fastPath;
  }

  /**
   * Like {@link #fastPath}, for a caller that serves every engine. The compiler inlines a call with
   * two classes of receiver at most, so an engine that would bring a third has no fast path. Until
   * such an engine runs, the test for null takes no instruction.
   */
  public final @Nullable FastPath fastPathIfAny() {
    return fastPath;
  }

  /** Stands in for {@link FastPath#get} in an engine that has no fast path. */
  public long getUnaided(long key) {
    return FastPath.FALLBACK;
  }

  /** Replaces the fast path. Do so before retiring the table that it reads. */
  public final void setFastPath(FastPath next) {
    fastPath = next;
    reclaimer().recallRegistrations();
  }

  /** Replaces the fast path, and returns false if another thread has done so. */
  public final boolean replaceFastPath(FastPath seen, FastPath next) {
    boolean replaced = SHORTCUT.compareAndSet(this, seen, next);
    if (replaced) {
      reclaimer().recallRegistrations();
    }
    return replaced;
  }

  public final long missingValue() {
    return missing;
  }

  public long size() {
    return sizeCounter.count();
  }

  public final NativeAllocator allocator() {
    return allocator;
  }

  public final Reclaimer reclaimer() {
    return allocator.reclaimer();
  }

  public final WakeupSignal wakeup() {
    return allocator.wakeup();
  }

  public final void close() {
    allocator.close();
  }

  /** The bytes that wait for readers. */
  protected long pendingBytes() {
    return allocator.pendingBytes();
  }

  /** Adds to the figures of a table those that every engine has alike. */
  protected final Statistics statisticsOf(RebuildableTable table, int longestChain) {
    RebuildableTable oldest = coordinator().current();
    return new Statistics(
        size(),
        table.buckets(),
        table.shape.hasher().name(),
        oldest.sequence,
        oldest.rebuild() != null,
        floods.floods(),
        longestChain,
        allocator.region().committedBytes(),
        pendingBytes(),
        stalls.stalledThreads());
  }

  /** What to add to {@link #describeShortage}, if the map can be full well below its budget. */
  protected String describeCapacity() {
    return "";
  }

  /** The message for a call that found no memory. */
  public final String describeShortage() {
    String message =
        "no memory left: %d entries take %d bytes, and maxBytes is %d"
                .formatted(size(), allocator.region().committedBytes(), allocator.region().budget())
            + describeCapacity()
            + allocator.region().describeShortage();
    long pending = pendingBytes();
    List<String> laggards = reclaimer().laggards();
    return pending == 0 || laggards.isEmpty()
        ? message
        : message + "; " + pending + " bytes are free but wait for " + laggards;
  }

  @Override
  public final long step(long now) {
    reclaimer().setVisited(true);
    try {
      return stepInSlot(now);
    } finally {
      reclaimer().setVisited(false);
    }
  }

  private long stepInSlot(long now) {
    ThreadRecord thread = reclaimer().pinIfOpen();
    if (thread == null) {
      return SLEEP;
    }
    try {
      long delay = allocator.restock() ? AGAIN : SLEEP;

      delay = Math.min(delay, collect(thread, now));
      return Math.min(delay, coordinator().maintain((ThreadContext) thread, now));
    } finally {
      reclaimer().unpin(thread);
    }
  }

  /** Collecting takes cells from the writers' caches, so it keeps its own pace, however rung. */
  private long collect(ThreadRecord thread, long now) {
    long wait = collectionDelay - (now - lastCollection);
    if (wait > 0 && allocator.retiredTables().count() == 0) {
      return wait;
    }
    long epoch = reclaimer().epoch();
    boolean moreIsReady = allocator.collect(thread);
    long pending = pendingBytes();
    stalls.check(now, pending);
    lastCollection = now;
    if (reclaimer().epoch() != epoch) {
      lastAdvance = now;
    }
    boolean backlog = allocator.hasBacklog();
    if (moreIsReady) {
      collectionDelay = AGAIN;
    } else {
      boolean tryGracePeriod = backlog || allocator.retiredTables().count() > 0;
      collectionDelay = tryGracePeriod && now - lastAdvance < TICK ? BACKLOG_TICK : TICK;
    }
    return moreIsReady || backlog || pending > 0 ? collectionDelay : SLEEP;
  }
}
