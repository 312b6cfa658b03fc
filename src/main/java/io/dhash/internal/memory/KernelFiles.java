package io.dhash.internal.memory;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/**
 * Reads the text files of {@code /proc} and {@code /sys}. A file that cannot be read counts as
 * empty, as all of them do on other systems. It uses streams, which an interrupt does not close.
 */
final class KernelFiles {
  /** What the methods return for a number that is not there. */
  static final long ABSENT = -1;

  /** The kernel hands out such a file a page at a time. */
  private static final int BUFFER_BYTES = 4096;

  private KernelFiles() {}

  /** Bytes that are not UTF-8, as in the name of a mount, spoil only their own line. */
  static String read(File file) {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException unreadable) {
      return "";
    }
  }

  /** The number that a file starts with. */
  static long readNumber(File file) {
    return numberAfter("", read(file));
  }

  /** The amount that follows a label, in bytes, or 0 if it is absent. The kernel gives KiB. */
  static long bytesAfter(String label, String text) {
    return Math.max(0, numberAfter(label, text)) * 1024;
  }

  /** The number that follows a label and blanks. A word, such as "unlimited", is absent too. */
  static long numberAfter(String label, String text) {
    int start = text.indexOf(label);
    if (start < 0) {
      return ABSENT;
    }
    start += label.length();
    while (start < text.length() && Character.isWhitespace(text.charAt(start))) {
      start++;
    }
    int end = start;
    while (end < text.length() && Character.isDigit(text.charAt(end))) {
      end++;
    }
    try {
      return end == start ? ABSENT : Long.parseLong(text, start, end, 10);
    } catch (NumberFormatException beyondAnyMemory) {
      return ABSENT;
    }
  }

  /** Counts without holding the file, since a list of mappings can have megabytes. */
  static long countLines(File file) {
    long lines = 0;
    byte[] buffer = new byte[BUFFER_BYTES];
    try (InputStream in = new FileInputStream(file)) {
      for (int length; (length = in.read(buffer)) > 0; ) {
        for (int i = 0; i < length; i++) {
          lines += buffer[i] == '\n' ? 1 : 0;
        }
      }
      return lines;
    } catch (IOException unreadable) {
      return 0;
    }
  }
}
