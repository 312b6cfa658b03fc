package io.dhash.internal.bytes;

import io.dhash.internal.hash.Words;
import io.dhash.internal.reclaim.Slot;

/** Arithmetic on values of 8 little-endian bytes, with no allocation on the Java heap. */
public final class Counters {
  private Counters() {}

  /**
   * Adds to the value of the slot's key, as {@link BytesStore#put} would set it. Returns the sum.
   */
  public static long add(BytesStore store, Slot slot, long print, long delta) {
    byte[] encoded = Workspace.of(slot).word;
    while (true) {
      long record = store.find(slot, print);
      long version = BytesStore.versionOf(record);
      if (version != Records.RETIRED) {
        long sum = (record == 0 ? 0 : count(record)) + delta;
        Words.set(encoded, 0, sum);
        if (store.put(slot, print, version, encoded, 0, Long.BYTES) != BytesStore.ABSENT) {
          return sum;
        }
      }
    }
  }

  private static long count(long record) {
    int length = Records.valueLength(record);
    if (length != Long.BYTES) {
      throw new IllegalArgumentException("a value to add to must have 8 bytes, not " + length);
    }
    return Records.load(record, Records.keyLength(record), Long.BYTES);
  }
}
