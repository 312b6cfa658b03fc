package io.dhash.internal.engine;

/**
 * The common case of a lookup, with all that it needs in one object.
 *
 * <p>In a large table, speed is set by how many lookups the processor can overlap, and so by the
 * instructions in each. Going through the layers of the general lookup costs a third more time.
 */
public abstract class Shortcut {
  /**
   * Says that the general lookup must answer. It is a value like any other, which then just takes
   * the long way. It fits the 32-bit operand of a compare instruction.
   */
  public static final long UNSURE = -0x7A3C_91E5;

  /** Returns a key's value, the missing value or {@link #UNSURE}. The caller holds a slot. */
  public abstract long get(long key);
}
