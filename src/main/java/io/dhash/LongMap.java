package io.dhash;

import static io.dhash.Arguments.inRange;
import static io.dhash.Arguments.notNull;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.engine.ShortcutLease;
import io.dhash.internal.engine.Walk;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slot;
import io.dhash.internal.share.Upcalls;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;

/**
 * A concurrent map from {@code long} to {@code long} in native memory. On the default {@link
 * Engine} it takes no locks, and it grows, shrinks and changes its hash while it serves.
 *
 * {@snippet :
 * try (LongMap orders = LongMap.builder().missingValue(-1).build()) {
 *   orders.put(42, 100);                        // from any thread, with no set-up
 *   try (LongMap.Handle h = orders.handle()) {  // the fast path of one thread
 *     h.get(42);
 *   }
 * }
 * }
 *
 * <p>Every key can be stored, and every value but the {@linkplain #missingValue missing one}. Any
 * thread may call any method, virtual threads too. After {@link #close}, every other method throws
 * {@link IllegalStateException}. A map that becomes unreachable is closed for you.
 *
 * <p>Iteration visits exactly once each key that is present throughout, whatever rebuilds run
 * meanwhile. It may or may not visit a key that comes or goes, and it holds nothing up.
 */
public final class LongMap extends LongOperations implements AutoCloseable {
  private final Reclaimer reclaimer;
  final Lifetime lifetime;

  LongMap(LongEngine engine, Lifetime lifetime) {
    super(engine);
    this.reclaimer = engine.reclaimer();
    this.lifetime = lifetime;
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  Slot enter() {
    return reclaimer.pin();
  }

  @Override
  @SuppressWarnings("ReachabilityFenceUsage") // Callers call this from a finally block.
  void exit(Slot slot) {
    reclaimer.unpin(slot);
    Reference.reachabilityFence(this);
  }

  @Override
  public long get(long key) {
    return lookUp(key);
  }

  /** {@return a new handle, which belongs to the first thread that uses it} */
  public Handle handle() {
    checkOpen();
    return new Handle(this);
  }

  /** {@return the number of entries: exact when no write is under way, and never negative} */
  public long size() {
    checkOpen();
    return engine.size();
  }

  /** {@return whether {@link #size} is 0} */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Calls {@code action} for each entry, in no particular order. It may change the map. */
  public void forEach(EntryConsumer action) {
    notNull("action", action);
    for (Cursor cursor = cursor(); cursor.next(); ) {
      action.accept(cursor.walk.key(), cursor.walk.value());
    }
  }

  /** {@return a cursor that stands before the first entry} */
  public Cursor cursor() {
    checkOpen();
    return new Cursor(this);
  }

  /** Removes every key that is present throughout the call, one by one. */
  public void clear() {
    forEach((key, _) -> remove(key));
  }

  /**
   * Moves every entry to a table with a fresh seed, and returns when that is done. Other threads go
   * on meanwhile. Another thread's handle that stays online can delay it. {@link
   * Engine#RELATIVISTIC} keeps its seed, and only takes the size that fits.
   *
   * @throws MapFullException if there is no memory for a second table
   */
  public void rebuild() {
    try {
      engine.reseed();
    } catch (RegionFull full) {
      throw full();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Like {@link #rebuild()}, and changes the size and the hash too.
   *
   * @param expectedSize takes the place of the builder's; the table always fits the present entries
   * @param hash the new hash; if it throws for a key in the map, nothing changes
   * @param threads how many threads move entries, the caller among them, from 1 to 64
   * @throws IllegalArgumentException if the engine is {@link Engine#RELATIVISTIC}, and {@code hash}
   *     does not equal the one that the map was built with
   * @throws MapFullException if there is no memory for a second table
   */
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    checkOpen();
    inRange("expectedSize", expectedSize, 0, engine.capacity());
    inRange("threads", threads, 1, LongEngine.MAX_MOVERS);
    if (!(notNull("hash", hash) instanceof BuiltInHash) && engine.canChangeHash()) {
      // A rebuild cannot be undone, so a hash that rejects a key must fail before it begins.
      forEach((key, _) -> hash.hash(key, 0));
    }
    try {
      engine.rebuild(expectedSize, BuiltInHash.hasherOf(hash), threads);
    } catch (RegionFull full) {
      throw full();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** {@return the map's figures as of now} */
  public MapStats stats() {
    Slot slot = enter();
    try {
      return new MapStats(engine.statistics(slot));
    } finally {
      exit(slot);
    }
  }

  /** {@return a live view that boxes keys and values, and permits no nulls} */
  public ConcurrentMap<Long, Long> asMap() {
    return new MapView<>(new BoxedLongs(this));
  }

  /**
   * Writes a snapshot for {@link Builder#load}, while other threads go on. It holds what an
   * iteration sees: each key that is present throughout, with a value that it had meanwhile.
   *
   * <p>The file is replaced atomically, and is on the disk when this returns. If the call fails or
   * the process dies, the file is the old snapshot or the new one, whole.
   */
  public void save(Path file) throws IOException {
    checkOpen();
    Snapshots.save(this, notNull("file", file));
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
    checkOpen();
    return share(NativeWrites.to(this));
  }

  /** Returns the address for native readers, whose writes go to that target. */
  long share(Upcalls.Target writes) {
    try {
      return lifetime.sharing().address(writes);
    } catch (RegionFull full) {
      throw full();
    }
  }

  /**
   * Frees the map's memory. Calls that are under way finish or throw {@link IllegalStateException}.
   * If another thread's handle is online, the memory goes when that handle is next used or closed,
   * or when the map is collected. A second call does nothing.
   */
  @Override
  public void close() {
    lifetime.end();
  }

  /** Receives the entries of a map. */
  @FunctionalInterface
  public interface EntryConsumer {
    /** Receives one entry. */
    void accept(long key, long value);
  }

  /**
   * One thread's fast path to a map. It saves the atomic instruction with which a plain call
   * announces itself, by staying <em>online</em> between calls.
   *
   * <p>Each call tells the map that the one before is over. A handle that stays online without
   * calls delays the reuse of memory, and in the end rebuilds, but no other thread's operation. On
   * {@link Engine#RELATIVISTIC} it stops growth too, so that operations get slower as keys are
   * added. The map reports it in {@link MapStats#stalledThreads}. So call {@link #idle} before you
   * block.
   *
   * <p>A handle belongs to the first thread that uses it. Others get {@link IllegalStateException},
   * but may close it.
   */
  public static final class Handle extends LongOperations implements AutoCloseable {
    private final LongMap map;
    final ShortcutLease lease;

    private Handle(LongMap map) {
      super(map.engine);
      this.map = map;
      this.lease = new ShortcutLease(map.engine, this);
    }

    @Override
    Slot enter() {
      return lease.enter();
    }

    @Override
    @SuppressWarnings("ReachabilityFenceUsage") // Callers call this from a finally block.
    void exit(Slot slot) {
      lease.exit(slot);
      Reference.reachabilityFence(this);
    }

    // The shortcut comes first, and the general way is called in one place. C2 inlines in that
    // order until a budget is spent, which the general way can do alone once other hashes use it.
    @Override
    public long get(long key) {
      ShortcutLease own = lease; // The field would be loaded again after a volatile read.
      if (own.isCurrent()) {
        try {
          Shortcut shortcut = own.shortcutIfAny();
          long value = shortcut != null ? shortcut.get(key) : engine.getUnaided(key);
          if (value != Shortcut.UNSURE) {
            return value;
          }
        } finally {
          Reference.reachabilityFence(this);
        }
      }
      return lookUp(key);
    }

    @Override
    long insert(long key, long value, boolean onlyIfAbsent) {
      ShortcutLease own = lease;
      Shortcut shortcut;
      if (own.isCurrent() && (shortcut = own.shortcutIfAny()) != null) {
        try {
          long before = shortcut.put(own.currentSlot(), key, value, onlyIfAbsent);
          if (before != Shortcut.UNSURE) {
            return before;
          }
        } finally {
          Reference.reachabilityFence(this);
        }
      }
      return super.insert(key, value, onlyIfAbsent);
    }

    @Override
    long update(long key, long expected, long value) {
      ShortcutLease own = lease;
      Shortcut shortcut;
      if (own.isCurrent() && (shortcut = own.shortcutIfAny()) != null) {
        Slot slot = own.currentSlot();
        try {
          long before = shortcut.update(slot, key, expected, value);
          if (before != Shortcut.UNSURE) {
            return before;
          }
        } finally {
          own.exit(slot); // A removal can meet a user's hash, which can take this handle offline.
          Reference.reachabilityFence(this);
        }
      }
      return super.update(key, expected, value);
    }

    /** Takes the handle offline until its next call. */
    public void idle() {
      try {
        lease.idle();
      } finally {
        Reference.reachabilityFence(map);
      }
    }

    /** Takes the handle offline for good. It never throws, and the map stays open. */
    @Override
    public void close() {
      lease.close();
    }
  }

  /** A position among the entries of a map, for one thread at a time. It needs no closing. */
  public static final class Cursor {
    private final LongMap map;
    private final Walk walk;
    private boolean atEntry;

    private Cursor(LongMap map) {
      this.map = map;
      this.walk = map.engine.walk();
    }

    /** Moves to the next entry, and returns false if there is none. */
    public boolean next() {
      Walk.Step step;
      do {
        Slot slot = map.enter();
        try {
          step = walk.advance(slot);
        } finally {
          map.exit(slot);
        }
      } while (step == Walk.Step.SEARCHING);
      atEntry = step == Walk.Step.ENTRY;
      return atEntry;
    }

    /** {@return the key of the entry that {@link #next} moved to} */
    public long key() {
      checkAtEntry();
      return walk.key();
    }

    /** {@return the value that the entry had when {@link #next} moved to it} */
    public long value() {
      checkAtEntry();
      return walk.value();
    }

    private void checkAtEntry() {
      map.reclaimer.checkOpen();
      if (!atEntry) {
        throw new IllegalStateException("the cursor is at no entry: next() must return true first");
      }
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
      LongMap map = build(0);
      admitReaders(map);
      return map;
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
      LongMap map = Snapshots.loadLongs(notNull("file", file), this::build);
      endPresizing(map.engine);
      admitReaders(map);
      return map;
    }

    private LongMap build(long entries) {
      LongEngine engine = openEngine(missingValue, entries);
      return new LongMap(engine, startLifetime(engine, engine, null));
    }
  }
}
