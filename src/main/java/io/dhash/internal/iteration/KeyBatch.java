package io.dhash.internal.iteration;

import java.util.Arrays;

/**
 * The keys that a walk has gathered and not yet visited. A batch is filled with {@link #add},
 * sealed, and then drained with {@link #next}. It must be drained before it is filled again.
 */
final class KeyBatch {
  private long[] keys = new long[8];
  private int gathered;
  private int sealed;
  private int taken;

  void add(long key) {
    if (gathered == keys.length) {
      keys = Arrays.copyOf(keys, gathered + gathered / 2);
    }
    keys[gathered++] = key;
  }

  /** Forgets the keys that were added since the last {@link #seal}. */
  void discard() {
    gathered = 0;
  }

  /** Drops the duplicates among the added keys, and makes the rest available to {@link #next}. */
  void seal() {
    Arrays.sort(keys, 0, gathered);
    sealed = 0;
    taken = 0;
    for (int i = 0; i < gathered; i++) {
      if (sealed == 0 || keys[i] != keys[sealed - 1]) {
        keys[sealed++] = keys[i];
      }
    }
    gathered = 0;
  }

  int remaining() {
    return sealed - taken;
  }

  boolean hasNext() {
    return taken < sealed;
  }

  long next() {
    return keys[taken++];
  }
}
