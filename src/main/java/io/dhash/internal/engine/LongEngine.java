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
import io.dhash.internal.reclaim.Validator;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The hash table algorithm behind a map of longs, and its background maintenance. Each subclass
 * states the progress guarantees of its operations.
 *
 * <p>The caller must hold the thread record that it passes to a method. A method that finds no
 * memory throws {@code RegionFull} and has changed nothing.
 */
public abstract class LongEngine implements MaintenanceTask {
  /**
   * The most keys that {@link #getAll} takes at a time. That is more cache misses than a core keeps
   * in flight, and one bit for each key fits in a long.
   */
  public static final int BATCH = 64;

  /** How many buckets {@code stats()} examines, which keeps it under a millisecond or so. */
  protected static final int BUCKETS_SAMPLED = 16 * 1024;

  /** The nanoseconds between collections while an old table or a backlog of cells is waiting. */
  private static final long BACKLOG_TICK = 1_000_000;

  private static final AtomicReferenceFieldUpdater<LongEngine, FastPath> FAST_PATH =
      AtomicReferenceFieldUpdater.newUpdater(LongEngine.class, FastPath.class, "fastPath");

  protected final NativeAllocator allocator;
  protected final SizeCounter sizeCounter;
  protected final FloodDetector floods;
  protected final long missing;

  /** What plain lookups validate against. It permits none if the region cannot have them. */
  public final Validator validator;

  private final StallDetector stalls;
  private volatile FastPath fastPath;
  private volatile boolean loading;
  // Only the maintenance step uses these: when it last collected, when it last saw the epoch
  // advance, and how long it will wait before it collects again.
  private long lastCollection = System.nanoTime() - TICK;
  private long lastAdvance = lastCollection;
  private long collectionDelay = TICK;

  /**
   * A subclass that has a fast path calls {@link #setFastPath} before the engine is shared. One
   * that has none never calls it.
   */
  @SuppressWarnings("NullAway.Init")
  protected LongEngine(NativeAllocator allocator, long missing) {
    this.allocator = allocator;
    this.missing = missing;
    this.validator =
        allocator.region().staysReadable() ? allocator.reclaimer() : Validator.NO_OPTIMISTIC_READS;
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

  /** The slow path of a lookup. Returns the value of a key, or the missing value. */
  public abstract long get(ThreadRecord thread, long key);

  /**
   * A lookup without a thread record, under the rules of {@link Validator}. It covers more cases
   * than the fast path does, such as a rebuild. Returns what {@link FastPath#get(long)} would.
   */
  public abstract long getOptimistically(long key, Validator validator, long stamp);

  /** Overlaps the cache misses that puts of at most {@link #BATCH} keys are about to take. */
  public abstract void prefetch(ThreadRecord thread, long[] keys, int from, int to);

  /** Looks up at most {@link #BATCH} keys, and returns how many were present. */
  public abstract int getAll(ThreadRecord thread, long[] keys, long[] values, int from, int to);

  /**
   * Adds a key, or sets its value if it is present and {@code onlyIfAbsent} is false. Returns the
   * previous value, or the missing value if the key was added.
   */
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
   * Returns the fastest iteration. Like {@link #walk}, it gives exactly once each key that is
   * present throughout. But it may repeat a key that is removed and added again.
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

  /** Reclaims memory after a {@link #put} has found none. Returns whether to try the put again. */
  public abstract boolean makeRoom();

  public abstract Statistics statistics(ThreadRecord thread);

  /**
   * Returns the fast path of an engine that has one. It stays safe to use for as long as the caller
   * holds its thread record.
   */
  public final FastPath fastPath() {
    return fastPath;
  }

  /**
   * Like {@link #fastPath}, but returns null if the engine has none. The JIT compiler inlines a
   * virtual call only if it has seen at most two receiver classes. DHASH and FLAT take those two,
   * so any other engine does without a fast path. The caller's test for null costs no instruction
   * until such an engine is used.
   */
  public final @Nullable FastPath fastPathIfAny() {
    return fastPath;
  }

  /**
   * Replaces the fast path, and makes every handle drop its cached copy. Call this before retiring
   * the table that the old fast path reads.
   *
   * <p>The volatile store precedes the recall, and the registration of a handle stores its
   * admission before it loads the fast path. So a handle either gets the new fast path or is
   * recalled.
   */
  public final void setFastPath(FastPath next) {
    fastPath = next;
    reclaimer().recallRegistrations();
  }

  /** Like {@link #setFastPath}, if the fast path is still {@code seen}. Returns whether it was. */
  public final boolean replaceFastPath(FastPath seen, FastPath next) {
    boolean replaced = FAST_PATH.compareAndSet(this, seen, next);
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

  /** The bytes that have been retired, and cannot be reused until readers move on. */
  protected long pendingBytes() {
    return allocator.pendingBytes();
  }

  /** Combines the figures of one table with those that all engines compute in the same way. */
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
        allocator.region().budget(),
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

  /**
   * One maintenance step: prepares spare slabs, reclaims retired memory and advances any rebuild.
   * Returns the delay until the next step.
   */
  @Override
  public final long step(long now) {
    reclaimer().setMaintenanceRunning(true);
    try {
      return stepInRecord(now);
    } finally {
      reclaimer().setMaintenanceRunning(false);
    }
  }

  private long stepInRecord(long now) {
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

  /**
   * Reclaims retired memory, and returns the delay until it should do so again. Collection is
   * rate-limited even when maintenance is signalled, because it drains the writers' caches of free
   * cells. The limit does not apply while an old table waits to be freed.
   */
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
      // Hurry only while the epoch keeps advancing. Behind a stalled reader it would be wasted.
      boolean tryGracePeriod = backlog || allocator.retiredTables().count() > 0;
      collectionDelay = tryGracePeriod && now - lastAdvance < TICK ? BACKLOG_TICK : TICK;
    }
    return moreIsReady || backlog || pending > 0 ? collectionDelay : SLEEP;
  }
}
