package io.dhash.internal.hash;

/** Reduces a key of bytes to 64 bits. */
@FunctionalInterface
public interface Fingerprint {
  /** The key is the start of {@code bytes}, which has a word to spare behind it. */
  long of(byte[] bytes, int length);

  /** Returns a function whose collisions nobody can find, since nobody learns its key. */
  static Fingerprint secret() {
    return new SipHash13(Seeds.next(), Seeds.next());
  }
}
