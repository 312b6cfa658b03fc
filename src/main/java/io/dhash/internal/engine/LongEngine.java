package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.maintenance.Bell;
import io.dhash.internal.maintenance.Chore;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slot;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Function;
import java.util.function.LongToIntFunction;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The algorithm behind a map of longs. A method that takes a slot needs the caller to hold it. One
 * that finds no memory throws {@code RegionFull} and has changed nothing.
 */
public abstract class LongEngine implements Chore {
  /** The keys that {@link #getAll} takes at a time: more misses than a core keeps in flight. */
  public static final int BATCH = 64;

  /** The most threads that can work on one rebuild. */
  public static final int MAX_MOVERS = Layout.Table.MAX_LANES;

  /** Keeps {@code stats()} under a millisecond or so. */
  protected static final int BUCKETS_SAMPLED = 16 * 1024;

  /** While a lease has a backlog, each epoch lets it shed a little. */
  private static final long BACKLOG_TICK = 1_000_000;

  private static final AtomicReferenceFieldUpdater<LongEngine, Shortcut> SHORTCUT =
      AtomicReferenceFieldUpdater.newUpdater(LongEngine.class, Shortcut.class, "shortcut");

  protected final Heap heap;
  protected final Census census;
  protected final FloodWatch floods;
  protected final long missing;

  private final StallWatch stalls;
  private volatile Shortcut shortcut;
  private long lastCollection = System.nanoTime() - TICK;
  private long lastAdvance = lastCollection;
  private long collectionDelay = TICK;

  /** The subclass calls {@link #setShortcut} before it is shared, or never. */
  @SuppressWarnings("NullAway.Init")
  protected LongEngine(Heap heap, long missing) {
    this.heap = heap;
    this.missing = missing;
    this.census = new Census(heap.reclaimer());
    this.floods = new FloodWatch(heap.bell());
    this.stalls = new StallWatch(heap.reclaimer());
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
  public abstract long get(Slot slot, long key);

  /** Looks up at most {@link #BATCH} keys, and returns how many were present. */
  public abstract int getAll(Slot slot, long[] keys, long[] values, int from, int to);

  /** Adds a key, or else sets its value unless told not to. Returns the value before. */
  public abstract long put(Slot slot, long key, long value, boolean onlyIfAbsent);

  /**
   * Changes a key that is present, and returns the value that it found.
   *
   * @param expected the value that the key must have; the missing value accepts any
   * @param value the new value; the missing value removes the key
   */
  public abstract long update(Slot slot, long key, long expected, long value);

  public abstract Walk walk();

  /** Rebuilds with a fresh seed, and waits for the end. */
  public abstract void reseed();

  /** Rebuilds with a fresh seed and these settings, and waits for the end. */
  public abstract void rebuild(long expectedSize, Hasher hasher, int threads);

  /** If not, a rebuild keeps the seed too, and refuses any hash but the first. */
  public boolean canChangeHash() {
    return true;
  }

  /** Replaces the expected size, below which the table does not shrink. */
  public abstract void expect(long size);

  /** How many entries fit in the budget. */
  public abstract long capacity();

  /** Reclaims for a {@link #put} that found no memory. Returns whether to try it again. */
  public abstract boolean makeRoom();

  public abstract Statistics statistics(Slot slot);

  /** Does a bounded step of resizing or reseeding, and returns the delay until the next. */
  protected abstract long reshape(Slot slot, long now);

  /** Returns the lookup to try first. It is good for as long as the caller holds its slot. */
  public final Shortcut shortcut() {
    return shortcut;
  }

  /**
   * Like {@link #shortcut}, for a caller that serves every engine. The compiler inlines a call with
   * two classes of receiver at most, so an engine that would bring a third has no shortcut. Until
   * such an engine runs, the test for null takes no instruction.
   */
  public final @Nullable Shortcut shortcutIfAny() {
    return shortcut;
  }

  /** Stands in for {@link Shortcut#get} in an engine that has no shortcut. */
  public long getUnaided(long key) {
    return Shortcut.UNSURE;
  }

  /** Replaces the shortcut. Do so before retiring the table that it reads. */
  public final void setShortcut(Shortcut next) {
    shortcut = next;
    reclaimer().recallLeases();
  }

  /** Replaces the shortcut, and returns false if another thread has done so. */
  public final boolean replaceShortcut(Shortcut seen, Shortcut next) {
    boolean replaced = SHORTCUT.compareAndSet(this, seen, next);
    if (replaced) {
      reclaimer().recallLeases();
    }
    return replaced;
  }

  public final long missingValue() {
    return missing;
  }

  public long size() {
    return census.count();
  }

  public final Heap heap() {
    return heap;
  }

  public final Reclaimer reclaimer() {
    return heap.reclaimer();
  }

  public final Bell bell() {
    return heap.bell();
  }

  public final void close() {
    heap.close();
  }

  /** The bytes that wait for readers. */
  protected long pendingBytes() {
    return heap.pendingBytes();
  }

  /** Adds to the figures of a table those that every engine has alike. */
  protected final Statistics statisticsOf(
      long buckets, String hashName, long rebuilds, boolean rebuilding, int longestChain) {
    return new Statistics(
        size(),
        buckets,
        hashName,
        rebuilds,
        rebuilding,
        floods.floods(),
        longestChain,
        heap.region().committedBytes(),
        pendingBytes(),
        stalls.stalledThreads());
  }

  /** The longest chain among a table's first buckets, and that of the last suspect key. */
  protected final int longestChain(
      long buckets, LongToIntFunction lengthOfBucket, LongUnaryOperator lengthOfKey) {
    int longest = 0;
    for (long bucket = 0; bucket < Math.min(buckets, BUCKETS_SAMPLED); bucket++) {
      longest = Math.max(longest, lengthOfBucket.applyAsInt(bucket));
    }
    return buckets > BUCKETS_SAMPLED
        ? Math.max(longest, (int) floods.measureLastSuspect(lengthOfKey))
        : longest;
  }

  /** What to add to {@link #describeShortage}, if the map can be full well below its budget. */
  protected String describeCapacity() {
    return "";
  }

  /** The message for a call that found no memory. */
  public final String describeShortage() {
    String message =
        "no memory left: %d entries take %d bytes, and maxBytes is %d"
                .formatted(size(), heap.region().committedBytes(), heap.region().budget())
            + describeCapacity()
            + heap.region().describeShortage();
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
    Slot slot = reclaimer().pinIfOpen();
    if (slot == null) {
      return SLEEP;
    }
    try {
      long delay = heap.restock() ? AGAIN : SLEEP;
      // Collection comes first, so that a user's hash that keeps throwing does not starve it.
      delay = Math.min(delay, collect(slot, now));
      return Math.min(delay, reshape(slot, now));
    } finally {
      reclaimer().unpin(slot);
    }
  }

  /** Collecting takes cells from the writers' caches, so it keeps its own pace, however rung. */
  private long collect(Slot slot, long now) {
    long wait = collectionDelay - (now - lastCollection);
    if (wait > 0 && heap.retiredTables().count() == 0) {
      return wait;
    }
    long epoch = reclaimer().epoch();
    boolean moreIsReady = heap.collect(slot);
    long pending = pendingBytes();
    stalls.check(now, pending);
    lastCollection = now;
    if (reclaimer().epoch() != epoch) {
      lastAdvance = now;
    }
    boolean backlog = heap.hasBacklog();
    if (moreIsReady) {
      collectionDelay = AGAIN;
    } else {
      boolean hurry = backlog || heap.retiredTables().count() > 0;
      collectionDelay = hurry && now - lastAdvance < TICK ? BACKLOG_TICK : TICK;
    }
    return moreIsReady || backlog || pending > 0 ? collectionDelay : SLEEP;
  }
}
