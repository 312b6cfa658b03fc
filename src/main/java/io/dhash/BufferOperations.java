package io.dhash;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.bytes.BytesStore.ALWAYS;
import static io.dhash.internal.bytes.BytesStore.PRESENT;

import io.dhash.internal.bytes.BytesStore;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/** The part of {@link BytesOperations} that takes ranges of Agrona's buffers. */
abstract sealed class BufferOperations extends SegmentOperations permits BytesOperations {
  BufferOperations(LongOperations index, BytesStore store) {
    super(index, store);
  }

  /** Like {@link BytesOperations#get(byte[], byte[])}. */
  public int get(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      MutableDirectBuffer target,
      int targetOffset,
      int targetLength) {
    return copyValue(key, keyOffset, keyLength, target, targetOffset, targetLength);
  }

  /** Like {@link BytesOperations#getAll(byte[][], byte[][], int[])}, for whole buffers. */
  public int getAll(DirectBuffer[] keys, MutableDirectBuffer[] targets, int[] lengths) {
    return copyValues(keys, targets, lengths);
  }

  /** Like {@link BytesOperations#containsKey(byte[])}. */
  public boolean containsKey(DirectBuffer key, int keyOffset, int keyLength) {
    return readValue(key, keyOffset, keyLength, null) != ABSENT;
  }

  /** Like {@link BytesOperations#version(byte[])}. */
  public long version(DirectBuffer key, int keyOffset, int keyLength) {
    return readValue(key, keyOffset, keyLength, null);
  }

  /** Like {@link BytesOperations#read(byte[], Consumer)}. */
  public long read(
      DirectBuffer key, int keyOffset, int keyLength, Consumer<? super ValueView> reader) {
    return lend(key, keyOffset, keyLength, reader);
  }

  /** Like {@link BytesOperations#put(byte[], byte[])}. */
  public long put(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, ALWAYS, value, valueOffset, valueLength);
  }

  /** Like {@link BytesOperations#putIfAbsent(byte[], byte[])}. */
  public boolean putIfAbsent(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, ABSENT, value, valueOffset, valueLength) != ABSENT;
  }

  /** Like {@link BytesOperations#replace(byte[], byte[])}. */
  public boolean replace(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, PRESENT, value, valueOffset, valueLength) != ABSENT;
  }

  /** Like {@link BytesOperations#replace(byte[], byte[], byte[])}. */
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
    return writeIfEqual(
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

  /** Like {@link BytesOperations#replaceIfVersion(byte[], long, byte[])}. */
  public long replaceIfVersion(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      long version,
      DirectBuffer value,
      int valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, condition(version), value, valueOffset, valueLength);
  }

  /** Like {@link BytesOperations#remove(byte[])}. */
  public boolean remove(DirectBuffer key, int keyOffset, int keyLength) {
    return delete(key, keyOffset, keyLength, ALWAYS);
  }

  /** Like {@link BytesOperations#remove(byte[], byte[])}. */
  public boolean remove(
      DirectBuffer key,
      int keyOffset,
      int keyLength,
      DirectBuffer expected,
      int expectedOffset,
      int expectedLength) {
    return deleteIfEqual(key, keyOffset, keyLength, expected, expectedOffset, expectedLength);
  }

  /** Like {@link BytesOperations#removeIfVersion(byte[], long)}. */
  public boolean removeIfVersion(DirectBuffer key, int keyOffset, int keyLength, long version) {
    return delete(key, keyOffset, keyLength, condition(version));
  }

  /** Like {@link BytesOperations#addAndGet(byte[], long)}. */
  public long addAndGet(DirectBuffer key, int keyOffset, int keyLength, long delta) {
    return add(key, keyOffset, keyLength, delta);
  }
}
