package io.dhash.internal.hash;

import static java.lang.Long.rotateLeft;

/** SipHash-2-4 (Aumasson and Bernstein) of a key's eight little-endian bytes. */
final class SipHash {
  /**
   * Makes the second half of the 128-bit key from the 64-bit seed. With this value, the seed whose
   * bytes are 0 to 7 gives the key of the published test vectors.
   */
  private static final long SECOND_HALF = 0x0808080808080808L;

  /** The block that ends an eight-byte message: its length in the top byte. */
  private static final long LAST_BLOCK = (long) Long.BYTES << 56;

  private SipHash() {}

  static long hash(long key, long seed) {
    long v0 = seed ^ 0x736F6D6570736575L;
    long v1 = seed ^ SECOND_HALF ^ 0x646F72616E646F6DL;
    long v2 = seed ^ 0x6C7967656E657261L;
    long v3 = seed ^ SECOND_HALF ^ 0x7465646279746573L ^ key;
    // Two rounds for each of the two blocks and four to finish, in one loop to keep the state in
    // registers.
    for (int round = 0; round < 8; round++) {
      if (round == 2) {
        v0 ^= key;
        v3 ^= LAST_BLOCK;
      } else if (round == 4) {
        v0 ^= LAST_BLOCK;
        v2 ^= 0xFF;
      }
      v0 += v1;
      v2 += v3;
      v1 = rotateLeft(v1, 13) ^ v0;
      v3 = rotateLeft(v3, 16) ^ v2;
      v0 = rotateLeft(v0, 32) + v3;
      v2 += v1;
      v1 = rotateLeft(v1, 17) ^ v2;
      v3 = rotateLeft(v3, 21) ^ v0;
      v2 = rotateLeft(v2, 32);
    }
    return v0 ^ v1 ^ v2 ^ v3;
  }
}
