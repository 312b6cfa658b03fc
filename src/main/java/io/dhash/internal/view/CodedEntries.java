package io.dhash.internal.view;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.bytes.BytesStore.ALWAYS;

import io.dhash.internal.layout.Layout;
import io.dhash.internal.map.BytesCalls;
import io.dhash.internal.map.BytesCursor;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A map of bytes seen through two codecs. */
public final class CodedEntries<K, V> implements Entries<K, V> {
  private final BytesCalls map;
  private final Encoding<K> keys;
  private final Encoding<V> values;

  public CodedEntries(BytesCalls map, Encoding<K> keys, Encoding<V> values) {
    this.map = map;
    this.keys = keys;
    this.values = values;
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public @Nullable V get(Object key) {
    byte[] bytes = storableKey(key);
    return bytes == null ? null : decode(map.valueOf(bytes));
  }

  @Override
  public boolean containsKey(Object key) {
    byte[] bytes = storableKey(key);
    return bytes != null && map.readValue(bytes, 0, bytes.length, null) != ABSENT;
  }

  @Override
  public boolean contains(Object key, Object value) {
    byte[] bytes = storableKey(key);
    return bytes != null && storedFormOf(bytes, value) != null;
  }

  @Override
  public @Nullable V put(K key, V value) {
    byte[] keyBytes = encodeKey(key);
    byte[] valueBytes = values.encode(value);
    return decode(map.update(keyBytes, _ -> valueBytes).before);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    byte[] keyBytes = encodeKey(key);
    byte[] valueBytes = values.encode(value);
    byte[] found = null;
    while (found == null && map.write(keyBytes, ABSENT, valueBytes) == ABSENT) {
      found = map.valueOf(keyBytes);
    }
    return decode(found);
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return decode(map.getAndReplace(encodeKey(key), values.encode(value)));
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    byte[] keyBytes = encodeKey(key);
    byte[] valueBytes = values.encode(value).clone();
    byte[] found;
    do {
      found = storedFormOf(keyBytes, expected);
    } while (found != null && !map.writeIfEqual(keyBytes, found, valueBytes));
    return found != null;
  }

  @Override
  public @Nullable V remove(Object key) {
    byte[] bytes = storableKey(key);
    return bytes == null ? null : decode(map.update(bytes, _ -> null).before);
  }

  @Override
  public boolean remove(Object key, Object expected) {
    byte[] keyBytes = storableKey(key);
    if (keyBytes == null) {
      return false;
    }
    byte[] found;
    do {
      found = storedFormOf(keyBytes, expected);
    } while (found != null && !map.deleteIfEqual(keyBytes, found));
    return found != null;
  }

  /**
   * Returns the bytes of the key's value if they stand for {@code expected}, or else null. They do
   * if either the bytes or the decoded objects are equal. Equal objects may have different bytes,
   * as sets do, and equal bytes may decode to unequal objects, as arrays do. If either case counted
   * as a mismatch, a retry loop around {@code replace} would never end.
   */
  private byte @Nullable [] storedFormOf(byte[] key, Object expected) {
    byte[] found = map.valueOf(key);
    boolean matches =
        found != null
            && (Arrays.equals(found, encodeIfPossible(values, expected))
                || expected.equals(values.decode(found.clone())));
    return matches ? found : null;
  }

  /**
   * Detects other writes by version and not by value, since {@code change} may mutate its argument.
   */
  @Override
  public @Nullable V update(K key, Function<@Nullable V, @Nullable V> change) {
    AtomicReference<@Nullable V> last = new AtomicReference<>();
    var _ =
        map.update(
            encodeKey(key),
            before -> {
              V after = change.apply(decode(before));
              last.set(after);
              return after == null ? null : values.encode(after);
            });
    return last.get();
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public Iterator<Found<K, V>> iterator() {
    BytesCursor cursor = map.cursor();
    return new CursorIterator<>(
        this, cursor::next, () -> new FoundEntry(cursor.key(), cursor.value()));
  }

  @Override
  public void checkOpen() {
    map.access.checkOpen();
  }

  /** Encodes a key into a copy, since an encoder may reuse its array for the value. */
  private byte[] encodeKey(K key) {
    checkOpen();
    return keys.encode(key).clone();
  }

  /** Like {@link #encodeKey}, but returns null for a key that the map could not hold. */
  private byte @Nullable [] storableKey(Object key) {
    byte[] bytes = encodeIfPossible(keys, key);
    return bytes == null || bytes.length > Layout.Entry.MAX_KEY_BYTES ? null : bytes.clone();
  }

  /**
   * Returns null for an object that cannot be encoded. The map cannot hold it, so it counts as
   * absent.
   */
  @SuppressWarnings("unchecked")
  private <T> byte @Nullable [] encodeIfPossible(Encoding<T> codec, Object object) {
    checkOpen();
    try {
      return codec.type().isInstance(object) ? codec.encode((T) object) : null;
    } catch (IllegalArgumentException unencodable) {
      return null;
    }
  }

  private @Nullable V decode(byte @Nullable [] bytes) {
    return bytes == null ? null : values.decode(bytes);
  }

  /**
   * An entry that keeps its stored bytes. Decoders get copies, since they may keep and change the
   * array.
   */
  private final class FoundEntry implements Found<K, V> {
    private final byte[] key;
    private byte[] value;

    FoundEntry(byte[] key, byte[] value) {
      this.key = key;
      this.value = value;
    }

    @Override
    public K key() {
      return keys.decode(key.clone());
    }

    @Override
    public V value() {
      return values.decode(value.clone());
    }

    @Override
    public void setValue(V next) {
      byte[] bytes = values.encode(next).clone();
      var _ = map.write(key, ALWAYS, bytes);
      value = bytes;
    }

    @Override
    public void remove() {
      var _ = map.delete(key, ALWAYS);
    }

    @Override
    public boolean removeIfUnchanged() {
      return map.deleteIfEqual(key, value);
    }
  }
}
