package io.dhash.internal.engine;

import io.dhash.internal.reclaim.Slot;

/**
 * The common case of each operation, with all that it needs in one object.
 *
 * <p>In a large table, speed is set by how many operations the processor can overlap, and so by the
 * instructions in each. Going through the layers of the general way costs a third more time.
 */
public abstract class Shortcut {
  /**
   * Says that nothing was done, and the general way must answer. It is a value like any other,
   * which then just takes the long way. It fits the 32-bit operand of a compare instruction.
   */
  public static final long UNSURE = -0x7A3C_91E5;

  /** Returns a key's value, the missing value or {@link #UNSURE}. The caller holds a slot. */
  public abstract long get(long key);

  /**
   * Returns the address of the word that holds a key's value, or 0 if it finds none. While the
   * caller holds its slot, a CAS there between two values other than the missing one is an update.
   */
  public long valueWord(long key) {
    return 0;
  }

  /** Does {@link LongEngine#put}, or returns {@link #UNSURE}. */
  public long put(Slot slot, long key, long value, boolean onlyIfAbsent) {
    return UNSURE;
  }

  /** Does {@link LongEngine#update}, or returns {@link #UNSURE}. */
  public long update(Slot slot, long key, long expected, long value) {
    return UNSURE;
  }
}
