package io.dhash.internal.hash;

import io.dhash.internal.layout.Layout;

/**
 * A universal hash for short keys, after Dietzfelbinger, "Universal Hashing and k-Wise Independent
 * Random Variables via Integer Arithmetic without Primes". Longer keys get {@link SipHash13}.
 *
 * <p>Each word of the key, the last one padded with zeros, is multiplied by a secret 128-bit factor
 * of its own. The hash is the sum of bits 64 to 127 of the products, the length and a secret word.
 *
 * <p>Two keys that were chosen without the secret collide with a chance of 2^-63 at most. If all
 * their words are equal, their lengths differ, and so do their hashes. Otherwise take a word that
 * differs. Its two products differ by the factor times a number below 2^64, which is uniform in its
 * upper half. With the carry from the lower half, two values of it can make the sums equal.
 */
final class MultiplyShift implements Fingerprint {
  /** The longest key that is hashed by multiplication. */
  static final int MAX_BYTES = 64;

  /**
   * Indexes into the secret. It holds the two words of SipHash's key, the word that is added, and
   * then the low and the high half of each factor.
   */
  private static final int ADDEND = 2;

  private static final int FACTORS = 3;

  static final int SECRET_WORDS = Layout.Secret.MULTIPLY_SHIFT;

  private final long[] secret;
  private final SipHash13 forLongKeys;

  /**
   * This field and the next four are copies of words of the secret. They save keys of 8 to 16
   * bytes, the most common, a loop and its range checks.
   */
  private final long addend;

  private final long firstLow;
  private final long firstHigh;
  private final long secondLow;
  private final long secondHigh;

  /** Takes {@link #SECRET_WORDS} random words. */
  MultiplyShift(long[] secret) {
    this.secret = secret.clone();
    this.forLongKeys = new SipHash13(secret[0], secret[1]);
    this.addend = secret[ADDEND];
    this.firstLow = secret[FACTORS];
    this.firstHigh = secret[FACTORS + 1];
    this.secondLow = secret[FACTORS + 2];
    this.secondHigh = secret[FACTORS + 3];
  }

  @Override
  public long of(byte[] bytes, int length) {
    if (length < Long.BYTES || length > 2 * Long.BYTES) {
      return length > MAX_BYTES ? forLongKeys.of(bytes, length) : ofAnyWords(bytes, length);
    }
    long second =
        length == 2 * Long.BYTES ? Words.at(bytes, Long.BYTES) : Words.tail(bytes, length);
    return addend
        + length
        + upperHalf(firstLow, firstHigh, Words.at(bytes, 0))
        + upperHalf(secondLow, secondHigh, second);
  }

  private long ofAnyWords(byte[] bytes, int length) {
    long sum = addend + length;
    for (int at = 0, factor = FACTORS; at < length; at += Long.BYTES, factor += 2) {
      long word = length - at >= Long.BYTES ? Words.at(bytes, at) : Words.tail(bytes, length);
      sum += upperHalf(secret[factor], secret[factor + 1], word);
    }
    return sum;
  }

  /** Bits 64 to 127 of {@code (high * 2^64 + low) * word}, where all three numbers are signed. */
  private static long upperHalf(long low, long high, long word) {
    return Math.multiplyHigh(low, word) + high * word;
  }

  @Override
  public long[] secretWords() {
    return secret.clone();
  }
}
