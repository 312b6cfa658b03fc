package io.dhash.internal.hash;

import java.util.stream.LongStream;

/** Reduces a key of bytes to 64 bits. */
@FunctionalInterface
public interface Fingerprint {
  /** The key is the start of {@code bytes}. */
  long of(byte[] bytes, int length);

  /** What a reader in another process needs to compute this function. Empty if none can. */
  default long[] secretWords() {
    return new long[0];
  }

  /** The function that has these {@link #secretWords}, whose number tells its kind. */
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

  /** Returns a slower one, whose secret is safe even from those who see its results. */
  static Fingerprint cryptographic() {
    return new SipHash13(Seeds.next(), Seeds.next());
  }
}
