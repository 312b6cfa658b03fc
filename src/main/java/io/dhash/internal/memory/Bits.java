package io.dhash.internal.memory;

/** Arithmetic for loops over cache misses, where a branch on what was loaded would stall them. */
public final class Bits {
  private Bits() {}

  /** 1 or 0, in a form that the compiler does not turn into a branch. */
  public static long isNonZero(long value) {
    return (value | -value) >>> 63;
  }

  /** A word with its lowest 0 to 64 bits set. */
  public static long lowest(int count) {
    return count == 0 ? 0 : -1L >>> (Long.SIZE - count);
  }
}
