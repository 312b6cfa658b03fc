package io.dhash.internal.bytes;

import static io.dhash.internal.bytes.Records.PAYLOAD;
import static io.dhash.internal.bytes.Records.SHAPE;

import io.dhash.internal.hash.Words;
import io.dhash.internal.memory.Memory;

/**
 * The fast path's accesses to {@link Records} without pieces. They take the lengths from the
 * caller, so that no address has to wait for the record's own lengths to be loaded. A key of 8 to
 * 16 bytes is handled as two words that may overlap, without a loop.
 */
final class SmallRecords {
  private SmallRecords() {}

  /**
   * Whether the record is small and has these lengths. They must be ones that a small record can
   * have.
   */
  static boolean hasLengths(long record, int keyLength, int valueLength) {
    return (int) Memory.loadPlain(record, SHAPE) == (keyLength | valueLength << 16);
  }

  /** Whether the record is small, and has a key of this length. */
  static boolean hasKeyLength(long record, int keyLength) {
    return !Records.isLarge(record) && Records.keyLength(record) == keyLength;
  }

  /**
   * Compares an array with the key of a small record. The caller has checked that the lengths are
   * equal.
   */
  static boolean hasKey(long record, byte[] key) {
    if (!isOneOrTwoWords(key.length)) {
      return Records.equal(record + PAYLOAD, key, 0, key.length);
    }
    return Memory.loadEndingAt(record + PAYLOAD + Long.BYTES) == Words.at(key, 0)
        && Memory.loadEndingAt(record + PAYLOAD + key.length)
            == Words.at(key, key.length - Long.BYTES);
  }

  static void copyKey(long from, long to, int length) {
    if (isOneOrTwoWords(length)) {
      int first = PAYLOAD + Long.BYTES;
      Memory.storeEndingAt(to + first, Memory.loadEndingAt(from + first));
      Memory.storeEndingAt(to + PAYLOAD + length, Memory.loadEndingAt(from + PAYLOAD + length));
    } else {
      Memory.copy(from + PAYLOAD, to + PAYLOAD, length);
    }
  }

  private static boolean isOneOrTwoWords(int length) {
    return length >= Long.BYTES && length <= 2 * Long.BYTES;
  }

  static void fillExceptKey(long record, long version, int keyLength, byte[] value) {
    Records.initialize(record, version, keyLength, value.length);
    Memory.copyIn(value, 0, record + PAYLOAD + keyLength, value.length);
  }

  static void copyValue(long record, int keyLength, byte[] target, int length) {
    Memory.copyOut(record + PAYLOAD + keyLength, target, 0, length);
  }
}
