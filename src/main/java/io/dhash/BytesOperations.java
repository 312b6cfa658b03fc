package io.dhash;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.bytes.BytesStore.ALWAYS;
import static io.dhash.internal.bytes.BytesStore.PRESENT;
import static io.dhash.internal.map.BufferChecks.lengthOf;

import io.dhash.internal.bytes.ArrayFastPath;
import io.dhash.internal.map.BufferChecks;
import io.dhash.internal.map.BytesCalls;
import java.lang.foreign.MemorySegment;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The operations that a {@link BytesMap} and its {@linkplain BytesMap.Handle handles} share.
 *
 * <p>Keys and values are compared by their bytes. The map copies them, and keeps no reference to a
 * buffer. Each operation is linearizable per key and lock-free. Those that take no function and
 * return no array allocate nothing on the Java heap, and also exist for ranges of a {@code
 * MemorySegment} and of an Agrona {@code DirectBuffer}. A function that you pass may run more than
 * once, may throw, and may call the map. It runs again whenever its key was written meanwhile. One
 * that keeps writing its own key ends in {@link IllegalStateException}.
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
public abstract sealed class BytesOperations permits BytesMap, BytesMap.Handle {
  final BytesCalls calls;
  final BufferChecks checks;

  BytesOperations(BytesCalls calls) {
    this.calls = calls;
    this.checks = calls.checks;
  }

  // Whole arrays

  /** Returns a copy of the value of {@code key}, or null. */
  public final byte @Nullable [] get(byte[] key) {
    return calls.valueOf(key);
  }

  /**
   * Copies the value of {@code key} to the start of {@code target}.
   *
   * @return the value's length, or -1 if the key is absent
   * @throws IllegalArgumentException if the value does not fit; nothing is copied then
   */
  public final int get(byte[] key, byte[] target) {
    int length = key == null || target == null ? ArrayFastPath.FALLBACK : tryCopyValue(key, target);
    return length != ArrayFastPath.FALLBACK
        ? length
        : calls.copyValue(key, 0, lengthOf(key), target, 0, lengthOf(target));
  }

  /**
   * Looks up many keys, overlapping their cache misses. Each lookup is linearizable; the batch as a
   * whole is not.
   *
   * @param values receives a copy of the value of each key at its index, or null
   * @return the number of keys that were present
   */
  public final int getAll(byte[][] keys, byte[] @Nullable [] values) {
    return calls.lookUpAll(keys, values, null);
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
    return calls.copyValues(keys, targets, lengths);
  }

  /** Returns whether {@code key} is present. */
  public final boolean containsKey(byte[] key) {
    return version(key) != ABSENT;
  }

  /** Returns the version of {@code key}, or 0 if it is absent. */
  public final long version(byte[] key) {
    return calls.readValue(key, 0, lengthOf(key), null);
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
    return version != ABSENT ? version : calls.write(key, ALWAYS, value);
  }

  /** Adds {@code key} unless it is present, and returns whether it did. */
  public final boolean putIfAbsent(byte[] key, byte[] value) {
    return calls.write(key, ABSENT, value) != ABSENT;
  }

  /** Sets the value of {@code key} if it is present, and returns whether it was. */
  public final boolean replace(byte[] key, byte[] value) {
    return calls.write(key, PRESENT, value) != ABSENT;
  }

  /** Sets the value of {@code key} if it is {@code expected}, and returns whether it was. */
  public final boolean replace(byte[] key, byte[] expected, byte[] value) {
    return calls.writeIfEqual(key, expected, value);
  }

  /**
   * Sets the value of {@code key} if it has this version. Version 0 adds an absent key.
   *
   * @return the new version, or 0 if the key had another
   */
  public final long replaceIfVersion(byte[] key, long version, byte[] value) {
    return calls.write(key, checks.condition(version), value);
  }

  /** Removes {@code key}, and returns whether it was present. */
  public final boolean remove(byte[] key) {
    return calls.delete(key, ALWAYS);
  }

  /** Removes {@code key} if its value is {@code expected}, and returns whether it did. */
  public final boolean remove(byte[] key, byte[] expected) {
    return calls.deleteIfEqual(key, expected);
  }

  /** Removes {@code key} if it has this version, and returns whether it did. */
  public final boolean removeIfVersion(byte[] key, long version) {
    return calls.delete(key, checks.condition(version));
  }

  /** Sets the value of {@code key}, and returns the one before, or null. */
  public final byte @Nullable [] getAndPut(byte[] key, byte[] value) {
    checks.present("value", value);
    return calls.update(key, _ -> value).before;
  }

  /** Sets the value of {@code key} if it is present. Returns the one before, or null. */
  public final byte @Nullable [] getAndReplace(byte[] key, byte[] value) {
    return calls.getAndReplace(key, value);
  }

  /** Removes {@code key}, and returns its value, or null. */
  public final byte @Nullable [] getAndRemove(byte[] key) {
    return calls.update(key, _ -> null).before;
  }

  /**
   * Adds {@code delta} to a value that {@link Codec#longs} can read, and returns the sum. An absent
   * key counts as 0, and the sum wraps around.
   *
   * @throws IllegalArgumentException if the value does not have 8 bytes; nothing has changed then
   */
  public final long addAndGet(byte[] key, long delta) {
    return calls.add(key, 0, lengthOf(key), delta);
  }

  /**
   * Returns the value of {@code key}, first adding what {@code function} makes of the key if it is
   * absent. If that is null, nothing is added.
   */
  public final byte @Nullable [] computeIfAbsent(
      byte[] key, Function<byte[], byte @Nullable []> function) {
    checks.present("function", function);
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
    checks.present("function", function);
    byte[] ownKey = checks.present("key", key).clone();
    return calls.update(ownKey, before -> function.apply(ownKey.clone(), before)).after;
  }

  /**
   * Adds {@code key} with {@code value}, or sets it to what {@code function} makes of copies of its
   * present value and {@code value}. Returns the new value. Null removes the key.
   */
  public final byte @Nullable [] merge(
      byte[] key, byte[] value, BiFunction<byte[], byte[], byte @Nullable []> function) {
    byte[] ownValue = checks.present("value", value).clone();
    checks.present("function", function);
    return compute(
        key, (_, before) -> before == null ? ownValue : function.apply(before, ownValue.clone()));
  }

  // Ranges of memory segments

  /** Like {@link #get(byte[], byte[])}. */
  public int get(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment target,
      long targetOffset,
      int targetLength) {
    return calls.copyValue(key, keyOffset, keyLength, target, targetOffset, targetLength);
  }

  /** Like {@link #getAll(byte[][], byte[][], int[])}, for whole buffers. */
  public int getAll(MemorySegment[] keys, MemorySegment[] targets, int[] lengths) {
    return calls.copyValues(keys, targets, lengths);
  }

  /** Like {@link #containsKey(byte[])}. */
  public boolean containsKey(MemorySegment key, long keyOffset, int keyLength) {
    return calls.readValue(key, keyOffset, keyLength, null) != ABSENT;
  }

  /** Like {@link #version(byte[])}. */
  public long version(MemorySegment key, long keyOffset, int keyLength) {
    return calls.readValue(key, keyOffset, keyLength, null);
  }

  /** Like {@link #read(byte[], Consumer)}. */
  public long read(
      MemorySegment key, long keyOffset, int keyLength, Consumer<? super ValueView> reader) {
    return lend(key, keyOffset, keyLength, reader);
  }

  /** Like {@link #put(byte[], byte[])}. */
  public long put(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, ALWAYS, value, valueOffset, valueLength);
  }

  /** Like {@link #putIfAbsent(byte[], byte[])}. */
  public boolean putIfAbsent(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, ABSENT, value, valueOffset, valueLength)
        != ABSENT;
  }

  /** Like {@link #replace(byte[], byte[])}. */
  public boolean replace(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, PRESENT, value, valueOffset, valueLength)
        != ABSENT;
  }

  /** Like {@link #replace(byte[], byte[], byte[])}. */
  public boolean replace(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment expected,
      long expectedOffset,
      int expectedLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return calls.writeIfEqual(
        key,
        keyOffset,
        keyLength,
        expected,
        expectedOffset,
        expectedLength,
        value,
        valueOffset,
        valueLength);
  }

  /** Like {@link #replaceIfVersion(byte[], long, byte[])}. */
  public long replaceIfVersion(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      long version,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return calls.write(
        key, keyOffset, keyLength, checks.condition(version), value, valueOffset, valueLength);
  }

  /** Like {@link #remove(byte[])}. */
  public boolean remove(MemorySegment key, long keyOffset, int keyLength) {
    return calls.delete(key, keyOffset, keyLength, ALWAYS);
  }

  /** Like {@link #remove(byte[], byte[])}. */
  public boolean remove(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment expected,
      long expectedOffset,
      int expectedLength) {
    return calls.deleteIfEqual(key, keyOffset, keyLength, expected, expectedOffset, expectedLength);
  }

  /** Like {@link #removeIfVersion(byte[], long)}. */
  public boolean removeIfVersion(MemorySegment key, long keyOffset, int keyLength, long version) {
    return calls.delete(key, keyOffset, keyLength, checks.condition(version));
  }

  /** Like {@link #addAndGet(byte[], long)}. */
  public long addAndGet(MemorySegment key, long keyOffset, int keyLength, long delta) {
    return calls.add(key, keyOffset, keyLength, delta);
  }

  // Ranges of Agrona buffers

  /** Like {@link #get(byte[], byte[])}. */
  public int get(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      MutableDirectBuffer target,
      int targetOffset,
      int targetLength) {
    return calls.copyValue(key, keyOffset, keyLength, target, targetOffset, targetLength);
  }

  /** Like {@link #getAll(byte[][], byte[][], int[])}, for whole buffers. */
  public int getAll(DirectBuffer[] keys, MutableDirectBuffer[] targets, int[] lengths) {
    return calls.copyValues(keys, targets, lengths);
  }

  /** Like {@link #containsKey(byte[])}. */
  public boolean containsKey(DirectBuffer key, int keyOffset, int keyLength) {
    return calls.readValue(key, keyOffset, keyLength, null) != ABSENT;
  }

  /** Like {@link #version(byte[])}. */
  public long version(DirectBuffer key, int keyOffset, int keyLength) {
    return calls.readValue(key, keyOffset, keyLength, null);
  }

  /** Like {@link #read(byte[], Consumer)}. */
  public long read(
      DirectBuffer key, int keyOffset, int keyLength, Consumer<? super ValueView> reader) {
    return lend(key, keyOffset, keyLength, reader);
  }

  /** Like {@link #put(byte[], byte[])}. */
  public long put(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, ALWAYS, value, valueOffset, valueLength);
  }

  /** Like {@link #putIfAbsent(byte[], byte[])}. */
  public boolean putIfAbsent(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, ABSENT, value, valueOffset, valueLength)
        != ABSENT;
  }

  /** Like {@link #replace(byte[], byte[])}. */
  public boolean replace(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return calls.write(key, keyOffset, keyLength, PRESENT, value, valueOffset, valueLength)
        != ABSENT;
  }

  /** Like {@link #replace(byte[], byte[], byte[])}. */
  public boolean replace(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer expected,
      int expectedOffset,
      int expectedLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return calls.writeIfEqual(
        key,
        keyOffset,
        keyLength,
        expected,
        expectedOffset,
        expectedLength,
        value,
        valueOffset,
        valueLength);
  }

  /** Like {@link #replaceIfVersion(byte[], long, byte[])}. */
  public long replaceIfVersion(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      long version,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return calls.write(
        key, keyOffset, keyLength, checks.condition(version), value, valueOffset, valueLength);
  }

  /** Like {@link #remove(byte[])}. */
  public boolean remove(DirectBuffer key, int keyOffset, int keyLength) {
    return calls.delete(key, keyOffset, keyLength, ALWAYS);
  }

  /** Like {@link #remove(byte[], byte[])}. */
  public boolean remove(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer expected,
      int expectedOffset,
      int expectedLength) {
    return calls.deleteIfEqual(key, keyOffset, keyLength, expected, expectedOffset, expectedLength);
  }

  /** Like {@link #removeIfVersion(byte[], long)}. */
  public boolean removeIfVersion(DirectBuffer key, int keyOffset, int keyLength, long version) {
    return calls.delete(key, keyOffset, keyLength, checks.condition(version));
  }

  /** Like {@link #addAndGet(byte[], long)}. */
  public long addAndGet(DirectBuffer key, int keyOffset, int keyLength, long delta) {
    return calls.add(key, keyOffset, keyLength, delta);
  }

  private long lend(Object key, long keyAt, int keyLength, Consumer<? super ValueView> reader) {
    return calls.readValue(
        key, keyAt, keyLength, ValueView.lendingTo(checks.present("reader", reader)));
  }

  /** Returns what {@link #get(byte[], byte[])} would, or {@link ArrayFastPath#FALLBACK}. */
  abstract int tryCopyValue(byte[] key, byte[] target);

  /** Returns the key's new version, or {@code ABSENT} if the write must take the slow path. */
  abstract long tryOverwrite(byte[] key, byte[] value);
}
