package io.dhash;

import static io.dhash.Arguments.notNull;

import io.dhash.internal.bytes.ArrayShortcut;
import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.bytes.EntryWalk;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Lease;
import io.dhash.internal.reclaim.Slot;
import io.dhash.internal.table.DhashEngine;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map from bytes to bytes in native memory. It takes no locks, and a reader never sees
 * part of one value and part of another.
 *
 * {@snippet :
 * try (BytesMap quotes = BytesMap.builder().maxBytes(1L << 30).build()) {
 *   quotes.put(symbol, message);
 *   quotes.read(symbol, view -> send(view.getLong(8)));   // in place
 *   ConcurrentMap<String, Long> typed = quotes.asMap(Codec.utf8(), Codec.longs());
 * }
 * }
 *
 * <p>Threads, closing, rebuilds and iteration are as in {@link LongMap}. A key is first reduced to
 * a 64-bit fingerprint, under a secret of the map's own. The builder's hash and seed apply to that
 * fingerprint. With {@link LongHash#FAST}, keys of up to 64 bytes get theirs from a universal hash;
 * all others come from SipHash-1-3.
 */
public final class BytesMap extends BytesOperations implements AutoCloseable {
  /** The length of the longest key: 64 KiB. */
  public static final int MAX_KEY_BYTES = Layout.Entry.MAX_KEY_BYTES;

  /** The length of the longest value: 64 MiB. */
  public static final int MAX_VALUE_BYTES = Layout.Entry.MAX_VALUE_BYTES;

  private final LongMap fingerprints;

  private BytesMap(LongMap fingerprints, BytesStore store) {
    super(fingerprints, store);
    this.fingerprints = fingerprints;
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a new handle, which belongs to the first thread that uses it} */
  public Handle handle() {
    return new Handle(fingerprints.handle(), store);
  }

  /** {@return the number of entries: exact when no write is under way, and never negative} */
  public long size() {
    index.checkOpen();
    return store.size();
  }

  /** {@return whether {@link #size} is 0} */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Calls {@code action} with copies of each key and its value. It may change the map. */
  public void forEach(BiConsumer<byte[], byte[]> action) {
    present("action", action);
    for (Cursor cursor = cursor(); cursor.next(); ) {
      action.accept(cursor.key(), cursor.value());
    }
  }

  /** {@return a cursor that stands before the first entry} */
  public Cursor cursor() {
    index.checkOpen();
    return new Cursor(index, store.walk(/* withValues= */ true));
  }

  /** Removes every key that is present throughout the call, one by one. */
  public void clear() {
    index.checkOpen();
    for (Cursor keys = new Cursor(index, store.walk(/* withValues= */ false)); keys.next(); ) {
      remove(keys.key());
    }
  }

  /** As {@link LongMap#rebuild()}. No key or value is copied or hashed again. */
  public void rebuild() {
    fingerprints.rebuild();
  }

  /** As {@link LongMap#rebuild(long, LongHash, int)}. The hash gets the keys' fingerprints. */
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    fingerprints.rebuild(expectedSize, hash, threads);
  }

  /** {@return the map's figures as of now} */
  public MapStats stats() {
    return fingerprints.stats().withSize(store.size());
  }

  /**
   * Returns a live view that encodes keys and values, and permits no nulls. A key that its codec
   * cannot encode is absent for a lookup or a removal, and is refused by every write.
   */
  public <K, V> ConcurrentMap<K, V> asMap(Codec<K> keys, Codec<V> values) {
    index.checkOpen();
    return new MapView<>(
        new CodedEntries<>(this, notNull("keys", keys), notNull("values", values)));
  }

  /** As {@link LongMap#save}. Versions are not saved. */
  public void save(Path file) throws IOException {
    index.checkOpen();
    Snapshots.save(this, notNull("file", file));
  }

  /** As {@link LongMap#nativeAddress}. */
  public long nativeAddress() {
    return fingerprints.share(NativeWrites.to(this));
  }

  /** As {@link LongMap#close}. A value that a reader has in view stays until that returns. */
  @Override
  public void close() {
    fingerprints.close();
  }

  /** One thread's fast path to a map, under the rules of {@link LongMap.Handle}. */
  public static final class Handle extends BytesOperations implements AutoCloseable {
    private final LongMap.Handle handle;
    private final Lease lease;
    private final ArrayShortcut shortcut;

    private Handle(LongMap.Handle handle, BytesStore store) {
      super(handle, store);
      this.handle = handle;
      this.lease = handle.lease;
      this.shortcut = new ArrayShortcut(store);
    }

    @Override
    int tryCopyValue(byte[] key, byte[] target) {
      try {
        return lease.isCurrent() ? shortcut.get(key, target) : ArrayShortcut.UNSURE;
      } finally {
        Reference.reachabilityFence(this);
      }
    }

    @Override
    long tryOverwrite(byte[] key, byte[] value) {
      try {
        return lease.isCurrent()
            ? shortcut.overwrite(lease.currentSlot(), key, value)
            : BytesStore.ABSENT;
      } finally {
        Reference.reachabilityFence(this);
      }
    }

    /** Takes the handle offline until its next call. */
    public void idle() {
      handle.idle();
    }

    /** Takes the handle offline for good. It never throws, and the map stays open. */
    @Override
    public void close() {
      handle.close();
    }
  }

  /** A position among the entries of a map, for one thread at a time. It needs no closing. */
  public static final class Cursor {
    private final LongOperations index;
    private final EntryWalk walk;
    private final AtomicBoolean moving = new AtomicBoolean();
    private EntryWalk.@Nullable Entry entry;

    private Cursor(LongOperations index, EntryWalk walk) {
      this.index = index;
      this.walk = walk;
    }

    /**
     * Moves to the next entry and copies it. Returns false if there is none.
     *
     * @throws IllegalStateException if another call is moving this cursor
     */
    public boolean next() {
      index.engine.reclaimer().checkOpen();
      if (!moving.compareAndSet(false, true)) {
        throw new IllegalStateException("a cursor serves one thread at a time");
      }
      try {
        EntryWalk.Entry next = walk.poll();
        while (next == null && advance()) {
          next = walk.poll();
        }
        entry = next;
        return next != null;
      } finally {
        moving.setRelease(false);
      }
    }

    /** {@return the key of the entry that {@link #next} moved to; the same array at each call} */
    public byte[] key() {
      return entry().key();
    }

    /** {@return the value that the entry had then; the same array at each call} */
    public byte[] value() {
      return entry().value();
    }

    private boolean advance() {
      Slot slot = index.enter();
      try {
        return walk.advance(slot);
      } finally {
        index.exit(slot);
      }
    }

    private EntryWalk.Entry entry() {
      index.engine.reclaimer().checkOpen();
      EntryWalk.Entry current = entry;
      if (current == null) {
        throw new IllegalStateException("the cursor is at no entry: next() must return true first");
      }
      return current;
    }
  }

  /** The settings of a map. A builder can build any number of maps. */
  public static final class Builder extends MapBuilder<Builder> {
    private @Nullable Fingerprint forTests;

    private Builder() {}

    @Override
    Builder self() {
      return this;
    }

    /** For this project's tests, which need keys that share a fingerprint. */
    Builder fingerprint(Fingerprint fingerprint) {
      forTests = fingerprint;
      return this;
    }

    /**
     * Returns an empty map.
     *
     * @throws IllegalArgumentException if the engine is not {@link Engine#DHASH}, or the expected
     *     size cannot fit in {@code maxBytes}
     * @throws MapFullException if the machine refuses the first table
     * @throws IllegalCallerException if the JVM denies native access; it names the flag to add
     */
    public BytesMap build() {
      BytesMap map = build(0);
      admitReaders(map.fingerprints);
      return map;
    }

    /**
     * Returns a map with these settings and the entries of a snapshot that {@link BytesMap#save}
     * wrote. It throws what {@link #build} throws, and leaves no map behind if it does.
     *
     * @throws IOException if the file is unreadable, damaged, foreign or of a newer format
     * @throws MapFullException if the entries do not fit in {@code maxBytes}
     */
    public BytesMap load(Path file) throws IOException {
      BytesMap map = Snapshots.loadBytes(notNull("file", file), this::buildToLoad);
      map.store.setLoading(false);
      endPresizing(map.index.engine);
      admitReaders(map.fingerprints);
      return map;
    }

    /** The quick function is nearly linear, so it needs a hash after it that hides its results. */
    private Fingerprint newFingerprint() {
      return hash().equals(LongHash.FAST) ? Fingerprint.universal() : Fingerprint.cryptographic();
    }

    private BytesMap buildToLoad(long entries) {
      BytesMap map = build(entries);
      map.store.setLoading(true);
      return map;
    }

    private BytesMap build(long entries) {
      if (engine() != Engine.DHASH) {
        throw new IllegalArgumentException(
            "engine must be DHASH for a BytesMap, but is " + engine());
      }
      Fingerprint fingerprint = forTests != null ? forTests : newFingerprint();
      DhashEngine engine = (DhashEngine) openEngine(0, entries);
      BytesStore store;
      try {
        store = new BytesStore(engine, fingerprint, tuning());
      } catch (RegionFull full) {
        engine.close();
        throw noRoomFor("an empty map");
      }
      return new BytesMap(
          new LongMap(engine, startLifetime(engine, store.chore(), fingerprint)), store);
    }
  }
}
