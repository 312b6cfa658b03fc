package io.dhash;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.bytes.BytesStore.ALWAYS;
import static io.dhash.internal.bytes.BytesStore.PRESENT;

import io.dhash.internal.bytes.BytesStore;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/**
 * The part of {@link BytesOperations} that takes ranges of segments. No method is final, so that
 * the compiler repeats each in that public class, where reflection may call it.
 */
abstract sealed class SegmentOperations extends BytesCalls permits BufferOperations {
  SegmentOperations(LongOperations index, BytesStore store) {
    super(index, store);
  }

  /** Like {@link BytesOperations#get(byte[], byte[])}. */
  public int get(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment target,
      long targetOffset,
      int targetLength) {
    return copyValue(key, keyOffset, keyLength, target, targetOffset, targetLength);
  }

  /** Like {@link BytesOperations#getAll(byte[][], byte[][], int[])}, for whole buffers. */
  public int getAll(MemorySegment[] keys, MemorySegment[] targets, int[] lengths) {
    return copyValues(keys, targets, lengths);
  }

  /** Like {@link BytesOperations#containsKey(byte[])}. */
  public boolean containsKey(MemorySegment key, long keyOffset, int keyLength) {
    return readValue(key, keyOffset, keyLength, null) != ABSENT;
  }

  /** Like {@link BytesOperations#version(byte[])}. */
  public long version(MemorySegment key, long keyOffset, int keyLength) {
    return readValue(key, keyOffset, keyLength, null);
  }

  /** Like {@link BytesOperations#read(byte[], Consumer)}. */
  public long read(
      MemorySegment key, long keyOffset, int keyLength, Consumer<? super ValueView> reader) {
    return lend(key, keyOffset, keyLength, reader);
  }

  /** Like {@link BytesOperations#put(byte[], byte[])}. */
  public long put(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, ALWAYS, value, valueOffset, valueLength);
  }

  /** Like {@link BytesOperations#putIfAbsent(byte[], byte[])}. */
  public boolean putIfAbsent(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, ABSENT, value, valueOffset, valueLength) != ABSENT;
  }

  /** Like {@link BytesOperations#replace(byte[], byte[])}. */
  public boolean replace(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, PRESENT, value, valueOffset, valueLength) != ABSENT;
  }

  /** Like {@link BytesOperations#replace(byte[], byte[], byte[])}. */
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
      MemorySegment key,
      long keyOffset,
      int keyLength,
      long version,
      MemorySegment value,
      long valueOffset,
      int valueLength) {
    return write(key, keyOffset, keyLength, condition(version), value, valueOffset, valueLength);
  }

  /** Like {@link BytesOperations#remove(byte[])}. */
  public boolean remove(MemorySegment key, long keyOffset, int keyLength) {
    return delete(key, keyOffset, keyLength, ALWAYS);
  }

  /** Like {@link BytesOperations#remove(byte[], byte[])}. */
  public boolean remove(
      MemorySegment key,
      long keyOffset,
      int keyLength,
      MemorySegment expected,
      long expectedOffset,
      int expectedLength) {
    return deleteIfEqual(key, keyOffset, keyLength, expected, expectedOffset, expectedLength);
  }

  /** Like {@link BytesOperations#removeIfVersion(byte[], long)}. */
  public boolean removeIfVersion(MemorySegment key, long keyOffset, int keyLength, long version) {
    return delete(key, keyOffset, keyLength, condition(version));
  }

  /** Like {@link BytesOperations#addAndGet(byte[], long)}. */
  public long addAndGet(MemorySegment key, long keyOffset, int keyLength, long delta) {
    return add(key, keyOffset, keyLength, delta);
  }
}
