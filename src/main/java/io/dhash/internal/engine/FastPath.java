package io.dhash.internal.engine;

import io.dhash.internal.reclaim.ThreadRecord;

/**
 * The common case of each operation, with all that it needs in one object.
 *
 * <p>In a large table, speed is set by how many operations the processor can overlap, and so by the
 * instructions in each. Going through the layers of the slow path costs a third more time.
 */
public abstract class FastPath {
  /**
   * Says that nothing was done, and the slow path must answer. It is a value like any other, which
   * then just takes the long way. It fits the 32-bit operand of a compare instruction.
   */
  public static final long FALLBACK = -0x7A3C_91E5;

  /** Returns a key's value, the missing value or {@link #FALLBACK}. The caller holds a slot. */
  public abstract long get(long key);

  /**
   * Returns the address of the word that holds a key's value, or 0 if it finds none. While the
   * caller holds its slot, a CAS there between two values other than the missing one is an update.
   */
  public long valueWord(long key) {
    return 0;
  }

  /** Does {@link LongEngine#put}, or returns {@link #FALLBACK}. */
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    return FALLBACK;
  }

  /** Does {@link LongEngine#update}, or returns {@link #FALLBACK}. */
  public long update(ThreadRecord thread, long key, long expected, long value) {
    return FALLBACK;
  }
}
