package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.map.FastPathRegistration;
import io.dhash.internal.map.LongCalls;
import io.dhash.internal.map.LongCursor;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.map.NativeWrites;
import io.dhash.internal.map.RecursionGuard;
import io.dhash.internal.map.SnapshotLoader;
import io.dhash.internal.map.SnapshotSaver;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import io.dhash.internal.view.BoxedLongs;
import io.dhash.internal.view.MapView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;

/**
 * A concurrent map from {@code long} to {@code long} in native memory. On the default {@link
 * Engine} it takes no locks, and it grows, shrinks and changes its hash while it serves.
 *
 * {@snippet :
 * try (LongMap orders = LongMap.builder().missingValue(-1).build()) {
 *   orders.put(42, 100);   // from any thread, with no set-up
 *   orders.get(42);
 * }
 * }
 *
 * <p>Every key can be stored, and every value but the {@linkplain #missingValue missing one}. Any
 * thread may call any method, virtual threads too. After {@link #close}, every other method but
 * {@code toString} throws {@link IllegalStateException}. A map that becomes unreachable is closed
 * for you.
 *
 * <p>Iteration visits exactly once each key that is present throughout, whatever rebuilds run
 * meanwhile. It may or may not visit a key that comes or goes, but visits none twice. It holds
 * nothing up.
 */
public final class LongMap extends LongOperations implements AutoCloseable {
  private final MapAccess access;

  // Copies, which save each call some loads.
  final LongEngine engine;
  private final Validator validator;
  private final Reclaimer reclaimer;
  private final RecursionGuard guard;

  LongMap(LongCalls calls) {
    super(calls);
    this.access = calls.access;
    this.engine = access.engine;
    this.validator = engine.validator;
    this.reclaimer = engine.reclaimer();
    this.guard = access.guard;
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  // The fast path comes first, and the slow path is called in one place. C2 inlines in that order
  // until a budget is spent.
  @Override
  public long get(long key) {
    Validator current = validator;
    long stamp = current.stamp();
    if (!Validator.permitsReads(stamp)) {
      return calls.getInRecord(key);
    }
    FastPath fastPath = engine.fastPathIfAny();
    long value =
        fastPath != null
            ? fastPath.get(key, current, stamp)
            : engine.getOptimistically(key, current, stamp);
    // That this call may follow keeps the map reachable, and so its addresses readable, until here.
    return value != FastPath.FALLBACK ? value : calls.get(key);
  }

  // These two try the fast path before LongCalls does, so that it is inlined in the caller without
  // the slow path. That is worth 6% in the orders benchmark.
  @Override
  long insert(long key, long value, boolean onlyIfAbsent) {
    Reclaimer records = reclaimer;
    ThreadRecord thread = guard.isWatching() ? null : records.tryPin();
    if (thread != null) {
      try {
        FastPath fastPath = engine.fastPathIfAny();
        long before =
            fastPath == null ? FastPath.FALLBACK : fastPath.put(thread, key, value, onlyIfAbsent);
        if (before != FastPath.FALLBACK) {
          return before;
        }
      } finally {
        records.unpin(thread);
      }
    }
    return calls.insert(key, value, onlyIfAbsent);
  }

  @Override
  long update(long key, long expected, long value) {
    Reclaimer records = reclaimer;
    ThreadRecord thread = guard.isWatching() ? null : records.tryPin();
    if (thread != null) {
      try {
        FastPath fastPath = engine.fastPathIfAny();
        long before =
            fastPath == null ? FastPath.FALLBACK : fastPath.update(thread, key, expected, value);
        if (before != FastPath.FALLBACK) {
          return before;
        }
      } finally {
        records.unpin(thread);
      }
    }
    return calls.update(key, expected, value);
  }

  /** {@return a new handle, which belongs to the first thread that uses it} */
  public Handle handle() {
    return new Handle(access.forNewHandle());
  }

  /**
   * Returns the number of entries. It is exact when no write is under way. Otherwise it may count
   * keys that come or go during the call, and counts every key that is present throughout.
   *
   * @return a number that is never negative
   */
  public long size() {
    return calls.size();
  }

  /** {@return whether {@link #size} is 0} */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Calls {@code action} for each entry, in no particular order. It may change the map. */
  public void forEach(EntryConsumer action) {
    notNull("action", action);
    for (LongCursor cursor = calls.cursor(); cursor.next(); ) {
      action.accept(cursor.key(), cursor.value());
    }
  }

  /** {@return a cursor that stands before the first entry} */
  public Cursor cursor() {
    return new Cursor(this, calls.cursor());
  }

  /** Removes every key that is present throughout the call, one by one. */
  public void clear() {
    calls.clear();
  }

  /**
   * Moves every entry to a table with a fresh seed, and returns when that is done. Other threads go
   * on meanwhile. A thread that has stopped inside a call can delay it. {@link Engine#RELATIVISTIC}
   * keeps its seed, and only takes the size that fits.
   *
   * @throws MapFullException if there is no memory for a second table
   */
  public void rebuild() {
    access.reseed();
  }

  /**
   * Like {@link #rebuild()}, and changes the size and the hash too.
   *
   * @param expectedSize takes the place of the builder's; the table always fits the present entries
   * @param hash the new hash. If it throws for a key in the map, nothing changes. If it throws for
   *     a key that is added meanwhile, the default hash places that key, and this throws at the
   *     end.
   * @param threads how many threads move entries, the caller among them, from 1 to 64
   * @throws IllegalArgumentException if the engine is {@link Engine#RELATIVISTIC}, and {@code hash}
   *     does not equal the one that the map was built with
   * @throws MapFullException if there is no memory for a second table
   */
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    access.checkOpen();
    access.rebuild(expectedSize, MapBuilder.hasherOf(notNull("hash", hash)), threads);
  }

  /** {@return the map's figures as of now} */
  public MapStats stats() {
    return new MapStats(access.statistics());
  }

  /** {@return a live view that boxes keys and values, and permits no nulls} */
  public ConcurrentMap<Long, Long> asMap() {
    return new MapView<>(new BoxedLongs(calls));
  }

  /**
   * Writes a snapshot for {@link Builder#load}, while other threads go on. It holds what an
   * iteration sees: each key that is present throughout, with a value that it had meanwhile. It
   * loads into a map with the settings of this one, unless writers keep a full map's contents
   * moving just ahead of the save through each of several passes.
   *
   * <p>The file is replaced atomically, and is on the disk when this returns if its directory can
   * be synced. If the call fails or the process dies, the file is the old snapshot or the new one,
   * whole.
   */
  public void save(Path file) throws IOException {
    access.checkOpen();
    SnapshotSaver.save(calls, notNull("file", file));
  }

  /**
   * Returns what C code in this process passes to {@code dhash_attach}, to look keys up without a
   * call into the JVM, and to write through upcalls. Every call returns the same address.
   *
   * <p>From then on only {@link #close} ends the map, since the collector cannot see who has the
   * address. Native calls get an error code after that, and the memory goes with the last detach.
   *
   * @throws UnsupportedOperationException if the engine is not {@link Engine#DHASH}, or the system
   *     is not Linux, or a limit of the process kept the map from reserving its range of addresses
   * @throws MapFullException if a limit of the process leaves no memory for the readers
   * @throws IllegalStateException if the map has already outgrown its range of addresses, which
   *     takes many rebuilds of a table that is near its largest size
   */
  public long nativeAddress() {
    access.checkOpen();
    return access.share(NativeWrites.to(calls, MapFullException.class));
  }

  /**
   * Frees the map's memory. Calls that are under way finish or throw {@link IllegalStateException}.
   * The memory goes when the last of them has left. The map's range of addresses may stay reserved,
   * without pages, until the closed map is collected. A second call does nothing.
   */
  @Override
  public void close() {
    access.lifetime.end();
  }

  /** {@return the size and the memory of the map, and none of its entries} */
  @Override
  public String toString() {
    return "LongMap[" + access.describe(engine.size()) + "]";
  }

  /** Receives the entries of a map. */
  @FunctionalInterface
  public interface EntryConsumer {
    /** Receives one entry. */
    void accept(long key, long value);
  }

  /**
   * One thread's fast path for writes. It saves the atomic instruction with which a plain write
   * announces itself, a few nanoseconds. Lookups need no handle. Between calls a handle delays
   * nothing, whatever its thread does.
   *
   * <p>A handle belongs to the first thread that uses it. Others get {@link IllegalStateException},
   * but may close it.
   */
  public static final class Handle extends LongOperations implements AutoCloseable {
    final FastPathRegistration registration;

    private Handle(MapAccess access) {
      super(new LongCalls(access));
      this.registration = access.registration();
    }

    @Override
    public long get(long key) {
      FastPathRegistration own = registration; // The field would be loaded again after each fence.
      long stamp = Thread.currentThread().threadId();
      if (own.admits(stamp)) {
        FastPath fastPath = own.lookupPathIfAny();
        long value =
            fastPath != null ? fastPath.get(key, own, stamp) : own.getOtherwise(key, stamp);
        if (value != FastPath.FALLBACK) {
          return value;
        }
      }
      own.refresh();
      return calls.get(key);
    }

    @Override
    long insert(long key, long value, boolean onlyIfAbsent) {
      FastPathRegistration own = registration;
      if (own.tryEnter()) {
        try {
          FastPath fastPath = own.fastPathIfAny();
          long before =
              fastPath == null
                  ? FastPath.FALLBACK
                  : fastPath.put(own.currentRecord(), key, value, onlyIfAbsent);
          if (before != FastPath.FALLBACK) {
            return before;
          }
        } finally {
          own.leave();
        }
      }
      return calls.insert(key, value, onlyIfAbsent);
    }

    @Override
    long update(long key, long expected, long value) {
      FastPathRegistration own = registration;
      if (own.tryEnter()) {
        try {
          FastPath fastPath = own.fastPathIfAny();
          long before =
              fastPath == null
                  ? FastPath.FALLBACK
                  : fastPath.update(own.currentRecord(), key, expected, value);
          if (before != FastPath.FALLBACK) {
            return before;
          }
        } finally {
          own.leave();
        }
      }
      return calls.update(key, expected, value);
    }

    /**
     * Says that no call will come for a while. No program needs this. It only spares another thread
     * the few microseconds that it takes to find that out.
     */
    public void idle() {
      registration.idle();
    }

    /** Makes every later call of this handle throw. It never throws, and the map stays open. */
    @Override
    public void close() {
      registration.close();
    }

    @Override
    public String toString() {
      return "LongMap.Handle[" + registration + "]";
    }
  }

  /** A position among the entries of a map, for one thread at a time. It needs no closing. */
  public static final class Cursor {
    private final LongMap map;
    private final LongCursor cursor;

    private Cursor(LongMap map, LongCursor cursor) {
      this.map = map;
      this.cursor = cursor;
    }

    /** Moves to the next entry, and returns false if there is none. */
    public boolean next() {
      return cursor.next();
    }

    /** {@return the key of the entry that {@link #next} moved to} */
    public long key() {
      return cursor.key();
    }

    /** {@return the value that the entry had when {@link #next} moved to it} */
    public long value() {
      return cursor.value();
    }

    /** {@return which map this goes through, and nothing of the entry} */
    @Override
    public String toString() {
      return "LongMap.Cursor[over " + map + "]";
    }
  }

  /** The settings of a map. A builder can build any number of maps. */
  public static final class Builder extends MapBuilder<Builder> {
    private long missingValue = Long.MIN_VALUE;

    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /**
     * Sets the value that stands for "absent", and so cannot be stored. The default is {@link
     * Long#MIN_VALUE}.
     */
    public Builder missingValue(long missingValue) {
      this.missingValue = missingValue;
      return this;
    }

    /**
     * Returns an empty map.
     *
     * @throws IllegalArgumentException if the expected size does not fit in {@code maxBytes}
     * @throws MapFullException if the machine refuses the first table
     * @throws IllegalCallerException if the JVM denies native access; it names the flag to add
     */
    public LongMap build() {
      return finish(open(0));
    }

    /**
     * Returns a map with these settings and the entries of a snapshot that {@link LongMap#save}
     * wrote. It throws what {@link #build} throws, and leaves no map behind if it does.
     *
     * @throws IOException if the file is unreadable, damaged, foreign or of a newer format, or
     *     holds this builder's missing value
     * @throws MapFullException if the entries do not fit in {@code maxBytes}
     */
    public LongMap load(Path file) throws IOException {
      return finish(SnapshotLoader.loadLongs(notNull("file", file), this::open));
    }

    /** {@return the settings, without the seed} */
    @Override
    public String toString() {
      return "LongMap.Builder[" + describe() + ", missingValue=" + missingValue + "]";
    }

    private LongCalls open(long entries) {
      LongEngine engine = openEngine(missingValue, entries);
      return new LongCalls(start(engine, engine, null));
    }

    private LongMap finish(LongCalls map) {
      makeReady(map.access);
      return new LongMap(map);
    }
  }
}
