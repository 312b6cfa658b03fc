package io.dhash.internal.hash;

import java.security.SecureRandom;

/** The source of every seed that the user did not choose. */
public final class Seeds {
  private static final SecureRandom RANDOM = new SecureRandom();

  private Seeds() {}

  public static long next() {
    return RANDOM.nextLong();
  }
}
