package io.dhash.internal.flat;

import io.dhash.internal.memory.Memory;

/**
 * The layout of a slot: a key, which is set once (F1), and one of the {@link Words}. The volatile
 * loads here pair with the CASes of {@link #claim} and {@link #casWord}.
 */
final class Slots {
  static final int BYTES = 16;

  /** The key of a slot that nobody has claimed. {@link ZeroKey} holds the real key 0. */
  static final long EMPTY = 0;

  private static final int KEY = 0;
  private static final int WORD = 8;

  private Slots() {}

  /**
   * The address of the slot that holds this byte. The mask includes the one that {@link Memory}
   * applies, so the compiler can drop that one.
   */
  static long containing(long address) {
    return address & (Memory.ADDRESS_MASK & -BYTES);
  }

  static long key(long slot) {
    return Memory.loadVolatile(slot, KEY);
  }

  static long word(long slot) {
    return Memory.loadVolatile(slot, WORD);
  }

  /**
   * A plain load, for a loop that the compiler should unroll. The loop must end in an acquire
   * fence.
   */
  static long keyUnordered(long slot) {
    return Memory.loadPlain(slot, KEY);
  }

  /** Like {@link #keyUnordered}, for the word. */
  static long wordUnordered(long slot) {
    return Memory.loadPlain(slot, WORD);
  }

  static boolean claim(long slot, long key) {
    return Memory.casVolatile(slot, KEY, EMPTY, key);
  }

  static boolean casWord(long slot, long expected, long word) {
    return Memory.casVolatile(slot, WORD, expected, word);
  }

  /**
   * Sets a frozen slot to {@code MOVED}. It can become nothing else, so no CAS is needed. The
   * release store pairs with {@link #word}: a thread that sees it also sees the copy in the target.
   */
  static void releaseAsMoved(long slot) {
    Memory.storeRelease(slot, WORD, Words.MOVED);
  }
}
