package io.dhash.internal.hash;

import static java.lang.Long.rotateLeft;

/** SipHash-1-3 (Aumasson and Bernstein) of a range of bytes, under a 128-bit key. */
public final class SipHash13 implements Fingerprint {
  private static final int FINAL_ROUNDS = 3;

  private final long k0;
  private final long k1;

  public SipHash13(long k0, long k1) {
    this.k0 = k0;
    this.k1 = k1;
  }

  @Override
  public long of(byte[] bytes, int length) {
    long v0 = k0 ^ 0x736F6D6570736575L;
    long v1 = k1 ^ 0x646F72616E646F6DL;
    long v2 = k0 ^ 0x6C7967656E657261L;
    long v3 = k1 ^ 0x7465646279746573L;
    int whole = length / Long.BYTES;
    // One loop for all rounds keeps the state in registers. The finalization rounds take a block of
    // zero, which changes nothing.
    for (int round = 0; round <= whole + FINAL_ROUNDS; round++) {
      long block = 0;
      if (round < whole) {
        block = Words.at(bytes, round * Long.BYTES);
      } else if (round == whole) {
        block = Words.tail(bytes, length) | ((long) length << 56);
      } else if (round == whole + 1) {
        v2 ^= 0xFF;
      }
      v3 ^= block;
      v0 += v1;
      v2 += v3;
      v1 = rotateLeft(v1, 13) ^ v0;
      v3 = rotateLeft(v3, 16) ^ v2;
      v0 = rotateLeft(v0, 32) + v3;
      v2 += v1;
      v1 = rotateLeft(v1, 17) ^ v2;
      v3 = rotateLeft(v3, 21) ^ v0;
      v2 = rotateLeft(v2, 32);
      v0 ^= block;
    }
    return v0 ^ v1 ^ v2 ^ v3;
  }

  @Override
  public long[] secretWords() {
    return new long[] {k0, k1};
  }
}
