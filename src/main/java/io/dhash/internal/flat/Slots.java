package io.dhash.internal.flat;

import io.dhash.internal.memory.Memory;

/** The layout of a slot: a key, which is set once (F1), and one of the {@link Words}. */
final class Slots {
  static final int BYTES = 16;

  /** The key of a slot that nobody has claimed. {@link ZeroKey} holds the real key 0. */
  static final long EMPTY = 0;

  private static final int KEY = 0;
  private static final int WORD = 8;

  private Slots() {}

  /** The slot that holds this byte. The mask also serves {@link Memory}, which then needs none. */
  static long containing(long address) {
    return address & (Memory.ADDRESS_MASK & -BYTES);
  }

  static long key(long slot) {
    return Memory.loadVolatile(slot, KEY);
  }

  static long word(long slot) {
    return Memory.loadVolatile(slot, WORD);
  }

  /** For a loop that the compiler should unroll, and that ends in a fence. */
  static long keyUnordered(long slot) {
    return Memory.loadPlain(slot, KEY);
  }

  static long wordUnordered(long slot) {
    return Memory.loadPlain(slot, WORD);
  }

  static boolean claim(long slot, long key) {
    return Memory.casVolatile(slot, KEY, EMPTY, key);
  }

  static boolean casWord(long slot, long expected, long word) {
    return Memory.casVolatile(slot, WORD, expected, word);
  }

  /** For a frozen slot, which can become nothing else, so that no CAS is needed. */
  static void releaseAsMoved(long slot) {
    Memory.storeRelease(slot, WORD, Words.MOVED);
  }
}
