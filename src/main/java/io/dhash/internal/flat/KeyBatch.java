package io.dhash.internal.flat;

import java.util.Arrays;

/** A queue of the keys that a walk has gathered and not yet visited. */
final class KeyBatch {
  private long[] keys = new long[8];
  private int taken;
  private int count;

  void add(long key) {
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, count + count / 2);
    }
    keys[count++] = key;
  }

  boolean hasNext() {
    return taken < count;
  }

  long next() {
    long key = keys[taken++];
    if (taken == count) {
      clear();
    }
    return key;
  }

  void clear() {
    taken = 0;
    count = 0;
  }

  /** Exchanges this batch, which is used up, for a full one. */
  void swapWith(KeyBatch full) {
    long[] spare = keys;
    keys = full.keys;
    count = full.count;
    full.keys = spare;
    full.clear();
  }
}
