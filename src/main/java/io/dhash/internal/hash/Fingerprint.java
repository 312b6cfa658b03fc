package io.dhash.internal.hash;

import java.util.stream.LongStream;

/** Reduces a key of bytes to 64 bits. */
@FunctionalInterface
public interface Fingerprint {
  /** Returns the fingerprint of the key in the first {@code length} bytes of the array. */
  long of(byte[] bytes, int length);

  /**
   * The secret that a reader in another process needs to compute this function, or nothing if none
   * can.
   */
  default long[] secretWords() {
    return new long[0];
  }

  /**
   * Returns the function with these {@link #secretWords}. Their number tells which function it is.
   */
  static Fingerprint withSecret(long[] words) {
    return words.length == MultiplyShift.SECRET_WORDS
        ? new MultiplyShift(words)
        : new SipHash13(words[0], words[1]);
  }

  /** Returns a function with a new secret, under which two keys are most unlikely to collide. */
  static Fingerprint universal() {
    return new MultiplyShift(
        LongStream.generate(Seeds::next).limit(MultiplyShift.SECRET_WORDS).toArray());
  }

  /** Returns a slower function with a new secret, which even its results do not give away. */
  static Fingerprint cryptographic() {
    return new SipHash13(Seeds.next(), Seeds.next());
  }
}
