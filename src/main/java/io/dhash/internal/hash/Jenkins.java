package io.dhash.internal.hash;

import static java.lang.Integer.rotateLeft;

/** Bob Jenkins' lookup3 ({@code hashlittle2}) of a key's eight little-endian bytes. */
final class Jenkins {
  private Jenkins() {}

  /**
   * The low half of the seed is lookup3's primary seed, and the low half of the result its primary
   * hash.
   */
  static long hash(long key, long seed) {
    int start = 0xDEADBEEF + Long.BYTES + (int) seed;
    return finish(start + (int) key, start + (int) (key >>> 32), start + (int) (seed >>> 32));
  }

  /** The last step of lookup3, and the only one for up to twelve bytes. */
  static long finish(int a, int b, int c) {
    c = (c ^ b) - rotateLeft(b, 14);
    a = (a ^ c) - rotateLeft(c, 11);
    b = (b ^ a) - rotateLeft(a, 25);
    c = (c ^ b) - rotateLeft(b, 16);
    a = (a ^ c) - rotateLeft(c, 4);
    b = (b ^ a) - rotateLeft(a, 14);
    c = (c ^ b) - rotateLeft(b, 24);
    return (long) b << 32 | Integer.toUnsignedLong(c);
  }
}
