package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.bytes.ArrayFastPath;
import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.map.BytesCalls;
import io.dhash.internal.map.BytesCursor;
import io.dhash.internal.map.FastPathRegistration;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.map.NativeWrites;
import io.dhash.internal.map.SnapshotLoader;
import io.dhash.internal.map.SnapshotSaver;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.view.CodedEntries;
import io.dhash.internal.view.MapView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;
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

  private final MapAccess access;

  private BytesMap(BytesCalls calls) {
    super(calls);
    this.access = calls.access;
  }

  @Override
  int tryCopyValue(byte[] key, byte[] target) {
    return calls.tryCopyValue(key, target);
  }

  @Override
  long tryOverwrite(byte[] key, byte[] value) {
    return calls.tryOverwrite(key, value);
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a new handle, which belongs to the first thread that uses it} */
  public Handle handle() {
    return new Handle(new BytesCalls(access.forNewHandle(), calls.store));
  }

  /** {@return the number of entries, as {@link LongMap#size} counts them} */
  public long size() {
    return calls.size();
  }

  /** {@return whether {@link #size} is 0} */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Calls {@code action} with copies of each key and its value. It may change the map. */
  public void forEach(BiConsumer<byte[], byte[]> action) {
    checks.present("action", action);
    for (Cursor cursor = cursor(); cursor.next(); ) {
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

  /** As {@link LongMap#rebuild()}. No key or value is copied or hashed again. */
  public void rebuild() {
    access.reseed();
  }

  /** As {@link LongMap#rebuild(long, LongHash, int)}. The hash gets the keys' fingerprints. */
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    access.checkOpen();
    access.rebuild(expectedSize, MapBuilder.hasherOf(notNull("hash", hash)), threads);
  }

  /** {@return the map's figures as of now} */
  public MapStats stats() {
    return new MapStats(access.statistics().withSize(calls.store.size()));
  }

  /**
   * Returns a live view that encodes keys and values, and permits no nulls. A key that its codec
   * cannot encode is absent for a lookup or a removal, and is refused by every write.
   */
  public <K, V> ConcurrentMap<K, V> asMap(Codec<K> keys, Codec<V> values) {
    access.checkOpen();
    return new MapView<>(
        new CodedEntries<>(
            calls, notNull("keys", keys).encoding, notNull("values", values).encoding));
  }

  /** As {@link LongMap#save}. Versions are not saved. */
  public void save(Path file) throws IOException {
    access.checkOpen();
    SnapshotSaver.save(calls, notNull("file", file));
  }

  /** As {@link LongMap#nativeAddress}. */
  public long nativeAddress() {
    return access.share(NativeWrites.to(calls, MapFullException.class));
  }

  /** As {@link LongMap#close}. A value that a reader has in view stays until that returns. */
  @Override
  public void close() {
    access.lifetime.end();
  }

  /** {@return the size and the memory of the map, and none of its entries} */
  @Override
  public String toString() {
    return "BytesMap[" + access.describe(calls.store.size()) + "]";
  }

  /** One thread's fast path for lookups and writes, under the rules of {@link LongMap.Handle}. */
  public static final class Handle extends BytesOperations implements AutoCloseable {
    private final FastPathRegistration registration;
    private final ArrayFastPath fastPath;

    private Handle(BytesCalls calls) {
      super(calls);
      this.registration = calls.access.registration();
      this.fastPath = new ArrayFastPath(calls.store);
    }

    @Override
    int tryCopyValue(byte[] key, byte[] target) {
      FastPathRegistration own = registration;
      if (!own.tryEnter()) {
        return calls.tryCopyValue(key, target);
      }
      try {
        return fastPath.get(key, target);
      } finally {
        own.leave();
      }
    }

    @Override
    long tryOverwrite(byte[] key, byte[] value) {
      FastPathRegistration own = registration;
      if (!own.tryEnter()) {
        return calls.tryOverwrite(key, value);
      }
      try {
        return own.fastPathIfAny() == null
            ? BytesStore.ABSENT
            : fastPath.overwrite(own.currentRecord(), key, value);
      } finally {
        own.leave();
      }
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
      return "BytesMap.Handle[" + registration + "]";
    }
  }

  /** A position among the entries of a map, for one thread at a time. It needs no closing. */
  public static final class Cursor {
    private final BytesMap map;
    private final BytesCursor cursor;

    private Cursor(BytesMap map, BytesCursor cursor) {
      this.map = map;
      this.cursor = cursor;
    }

    /**
     * Moves to the next entry and copies it. Returns false if there is none.
     *
     * @throws IllegalStateException if another call is moving this cursor
     */
    public boolean next() {
      return cursor.next();
    }

    /** {@return the key of the entry that {@link #next} moved to; the same array at each call} */
    public byte[] key() {
      return cursor.key();
    }

    /** {@return the value that the entry had then; the same array at each call} */
    public byte[] value() {
      return cursor.value();
    }

    /** {@return which map this goes through, and nothing of the entry} */
    @Override
    public String toString() {
      return "BytesMap.Cursor[over " + map + "]";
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
      return finish(open(0));
    }

    /**
     * Returns a map with these settings and the entries of a snapshot that {@link BytesMap#save}
     * wrote. It throws what {@link #build} throws, and leaves no map behind if it does.
     *
     * @throws IOException if the file is unreadable, damaged, foreign or of a newer format
     * @throws MapFullException if the entries do not fit in {@code maxBytes}
     */
    public BytesMap load(Path file) throws IOException {
      return finish(SnapshotLoader.loadBytes(notNull("file", file), this::open));
    }

    /** {@return the settings, without the seed} */
    @Override
    public String toString() {
      return "BytesMap.Builder[" + describe() + "]";
    }

    /** The quick function is nearly linear, so it needs a hash after it that hides its results. */
    private Fingerprint newFingerprint() {
      return hash().equals(LongHash.FAST) ? Fingerprint.universal() : Fingerprint.cryptographic();
    }

    private BytesMap finish(BytesCalls map) {
      makeReady(map.access);
      return new BytesMap(map);
    }

    private BytesCalls open(long entries) {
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
      return new BytesCalls(start(engine, store.task(), fingerprint), store);
    }
  }
}
