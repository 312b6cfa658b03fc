package io.dhash.stress.torture;

/** Keys carry their family in their low bits. The rest is scrambled, so chains mix the families. */
final class Keys {
  /** The families below this each belong to one worker. */
  static final int PINNED = 254;

  static final int HOT = 255;

  private Keys() {}

  static long of(int family, long index) {
    return ((index * 0x9E37_79B9_7F4A_7C15L) << Byte.SIZE) | family;
  }

  static int familyOf(long key) {
    return (int) key & 0xFF;
  }
}
