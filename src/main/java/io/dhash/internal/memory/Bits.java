package io.dhash.internal.memory;

/**
 * Branch-free arithmetic, for loops that overlap cache misses. A mispredicted branch on a loaded
 * value would keep the later loads from overlapping with it.
 */
public final class Bits {
  private Bits() {}

  /**
   * Returns 1 if the value is not zero, and else 0, in a form that the compiler does not make a
   * branch.
   */
  public static long isNonZero(long value) {
    return (value | -value) >>> 63;
  }

  /** Returns a word with its lowest {@code count} bits set, for a count from 0 to 64. */
  public static long lowest(int count) {
    return count == 0 ? 0 : -1L >>> (Long.SIZE - count);
  }
}
