package io.dhash;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.bytes.BytesStore.ALWAYS;
import static io.dhash.internal.bytes.BytesStore.PRESENT;

import io.dhash.internal.bytes.ArrayShortcut;
import io.dhash.internal.bytes.BytesStore;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations that a {@link BytesMap} and its {@linkplain BytesMap.Handle handles} share.
 *
 * <p>Keys and values are compared by their bytes. The map copies them, and keeps no reference to a
 * buffer. Each operation is linearizable per key and lock-free. Those that take no function and
 * return no array allocate nothing on the Java heap, and also exist for ranges of a {@code
 * MemorySegment} and of an Agrona {@code DirectBuffer}. A function that you pass may run more than
 * once, may throw, and may call the map. It runs again whenever its key was written meanwhile, so
 * one that always writes its own key never ends.
 *
 * <p>Each write gives its key a new <em>version</em>: a positive number that the map uses only
 * once. Versions have no order. An absent key has version 0.
 *
 * <p>Every operation throws {@link IllegalStateException} once the map is closed, and {@link
 * IllegalArgumentException} for a null, an oversized key or value, or a range outside its buffer.
 * What a buffer throws is passed on, and the map is unchanged. One that stores a value throws
 * {@link MapFullException} if there is no memory for it beside the old one; before that it waits
 * briefly for memory that has been freed.
 */
public abstract sealed class BytesOperations extends BufferOperations
    permits BytesMap, BytesMap.Handle {
  BytesOperations(LongOperations index, BytesStore store) {
    super(index, store);
  }

  /** Returns a copy of the value of {@code key}, or null. */
  public final byte @Nullable [] get(byte[] key) {
    return valueOf(key);
  }

  /**
   * Copies the value of {@code key} to the start of {@code target}.
   *
   * @return the value's length, or -1 if the key is absent
   * @throws IllegalArgumentException if the value does not fit; nothing is copied then
   */
  public final int get(byte[] key, byte[] target) {
    int length = key == null || target == null ? ArrayShortcut.UNSURE : tryCopyValue(key, target);
    return length != ArrayShortcut.UNSURE
        ? length
        : copyValue(key, 0, lengthOf(key), target, 0, lengthOf(target));
  }

  /**
   * Looks up many keys, overlapping their cache misses. Each lookup is linearizable; the batch as a
   * whole is not.
   *
   * @param values receives a copy of the value of each key at its index, or null
   * @return the number of keys that were present
   */
  public final int getAll(byte[][] keys, byte[] @Nullable [] values) {
    return lookUpAll(keys, values, null);
  }

  /**
   * Like {@link #getAll(byte[][], byte[][])}, into the caller's buffers.
   *
   * @param targets each receives the value of the key at its index
   * @param lengths receives the length of each value, or -1
   * @return the number of keys that were present
   * @throws IllegalArgumentException at the first value that does not fit
   */
  public final int getAll(byte[][] keys, byte[][] targets, int[] lengths) {
    return copyValues(keys, targets, lengths);
  }

  /** Returns whether {@code key} is present. */
  public final boolean containsKey(byte[] key) {
    return version(key) != ABSENT;
  }

  /** Returns the version of {@code key}, or 0 if it is absent. */
  public final long version(byte[] key) {
    return readValue(key, 0, lengthOf(key), null);
  }

  /**
   * Shows {@code reader} the value of {@code key} in place, once, if the key is present. The value
   * stays as it is for the reader, whatever is written meanwhile. No memory is reused until the
   * reader returns, so it should not block.
   *
   * @return the version of what the reader saw, or 0 if the key is absent
   */
  public final long read(byte[] key, Consumer<? super ValueView> reader) {
    return lend(key, 0, lengthOf(key), reader);
  }

  /** Sets the value of {@code key}, and returns its new version. */
  public final long put(byte[] key, byte[] value) {
    long version = key == null || value == null ? ABSENT : tryOverwrite(key, value);
    return version != ABSENT ? version : write(key, ALWAYS, value);
  }

  /** Adds {@code key} unless it is present, and returns whether it did. */
  public final boolean putIfAbsent(byte[] key, byte[] value) {
    return write(key, ABSENT, value) != ABSENT;
  }

  /** Sets the value of {@code key} if it is present, and returns whether it was. */
  public final boolean replace(byte[] key, byte[] value) {
    return write(key, PRESENT, value) != ABSENT;
  }

  /** Sets the value of {@code key} if it is {@code expected}, and returns whether it was. */
  public final boolean replace(byte[] key, byte[] expected, byte[] value) {
    return writeIfEqual(
        key, 0, lengthOf(key), expected, 0, lengthOf(expected), value, 0, lengthOf(value));
  }

  /**
   * Sets the value of {@code key} if it has this version. Version 0 adds an absent key.
   *
   * @return the new version, or 0 if the key had another
   */
  public final long replaceIfVersion(byte[] key, long version, byte[] value) {
    return write(key, condition(version), value);
  }

  /** Removes {@code key}, and returns whether it was present. */
  public final boolean remove(byte[] key) {
    return delete(key, 0, lengthOf(key), ALWAYS);
  }

  /** Removes {@code key} if its value is {@code expected}, and returns whether it did. */
  public final boolean remove(byte[] key, byte[] expected) {
    return deleteIfEqual(key, 0, lengthOf(key), expected, 0, lengthOf(expected));
  }

  /** Removes {@code key} if it has this version, and returns whether it did. */
  public final boolean removeIfVersion(byte[] key, long version) {
    return delete(key, 0, lengthOf(key), condition(version));
  }

  /** Sets the value of {@code key}, and returns the one before, or null. */
  public final byte @Nullable [] getAndPut(byte[] key, byte[] value) {
    present("value", value);
    return update(key, _ -> value).before;
  }

  /** Sets the value of {@code key} if it is present. Returns the one before, or null. */
  public final byte @Nullable [] getAndReplace(byte[] key, byte[] value) {
    checkRange("value", value, 0, lengthOf(value), BytesMap.MAX_VALUE_BYTES);
    return update(key, before -> before == null ? null : value).before;
  }

  /** Removes {@code key}, and returns its value, or null. */
  public final byte @Nullable [] getAndRemove(byte[] key) {
    return update(key, _ -> null).before;
  }

  /**
   * Adds {@code delta} to a value that {@link Codec#longs} can read, and returns the sum. An absent
   * key counts as 0, and the sum wraps around.
   *
   * @throws IllegalArgumentException if the value does not have 8 bytes; nothing has changed then
   */
  public final long addAndGet(byte[] key, long delta) {
    return add(key, 0, lengthOf(key), delta);
  }

  /**
   * Returns the value of {@code key}, first adding what {@code function} makes of the key if it is
   * absent. If that is null, nothing is added.
   */
  public final byte @Nullable [] computeIfAbsent(
      byte[] key, Function<byte[], byte @Nullable []> function) {
    present("function", function);
    byte[] found = get(key);
    if (found != null) {
      return found;
    }
    byte[] ownKey = key.clone(); // The function may fill the caller's array for another call.
    byte[] value = function.apply(key.clone());
    while (value != null && !putIfAbsent(ownKey, value)) {
      found = get(ownKey);
      if (found != null) {
        return found;
      }
    }
    return value;
  }

  /**
   * Sets the value of {@code key} to what {@code function} makes of copies of the key and its
   * value, and returns that. Null stands for "absent", both ways.
   */
  public final byte @Nullable [] compute(
      byte[] key, BiFunction<byte[], byte @Nullable [], byte @Nullable []> function) {
    present("function", function);
    byte[] ownKey = present("key", key).clone();
    return update(ownKey, before -> function.apply(ownKey.clone(), before)).after;
  }

  /**
   * Adds {@code key} with {@code value}, or sets it to what {@code function} makes of copies of its
   * present value and {@code value}. Returns the new value. Null removes the key.
   */
  public final byte @Nullable [] merge(
      byte[] key, byte[] value, BiFunction<byte[], byte[], byte @Nullable []> function) {
    byte[] ownValue = present("value", value).clone();
    present("function", function);
    return compute(
        key, (_, before) -> before == null ? ownValue : function.apply(before, ownValue.clone()));
  }

  /** Reads, applies and writes, until no other write has come between. */
  private Change update(byte[] key, Function<byte @Nullable [], byte @Nullable []> function) {
    Change change = new Change();
    while (true) {
      change.before = null;
      long version = readValue(key, 0, lengthOf(key), change);
      byte[] after = function.apply(change.before);
      change.after = after;
      if (after != null
          ? write(key, version, after) != ABSENT
          : version == ABSENT || removeIfVersion(key, version)) {
        return change;
      }
    }
  }

  private long write(byte[] key, long condition, byte[] value) {
    return write(key, 0, lengthOf(key), condition, value, 0, lengthOf(value));
  }

  private static final class Change implements BytesStore.RecordReader {
    byte @Nullable [] before;
    byte @Nullable [] after;

    @Override
    public void read(long record, int valueStart, int valueLength, long version) {
      before = BytesStore.value(record);
    }
  }
}
