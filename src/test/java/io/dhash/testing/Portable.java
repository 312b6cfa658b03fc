package io.dhash.testing;

import io.dhash.internal.memory.Region;
import java.util.function.Supplier;

/** Forces the fallback that systems without the Linux calls get. */
public final class Portable {
  private Portable() {}

  /** The property counts only while a region is being opened. */
  public static <T> T forcedIf(boolean portable, Supplier<T> opener) {
    String before = System.getProperty(Region.PORTABLE_PROPERTY, "false");
    System.setProperty(Region.PORTABLE_PROPERTY, portable ? "true" : before);
    try {
      return opener.get();
    } finally {
      System.setProperty(Region.PORTABLE_PROPERTY, before);
    }
  }
}
