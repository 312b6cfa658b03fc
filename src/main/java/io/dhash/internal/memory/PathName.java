package io.dhash.internal.memory;

import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.HexFormat;

/** Passes a path to the C library. */
final class PathName {
  private PathName() {}

  /** Whether {@link Libc} can be called, and the kernel knows the file by this path. */
  static boolean isUsable(Path path) {
    return Linux.isPresent() && path.getFileSystem().equals(FileSystems.getDefault());
  }

  /**
   * Returns the address of the path as a C string. It comes from the URI, which has every byte of
   * the name. {@code toString} loses those that the locale cannot decode, as in a link's target.
   */
  static long allocate(Arena arena, Path path) {
    String escaped = path.toUri().getRawPath();
    // The URI of a directory ends in a slash, with which the kernel would follow a link to it.
    int end = escaped.length() - (escaped.length() > 1 && escaped.endsWith("/") ? 1 : 0);
    ByteArrayOutputStream name = new ByteArrayOutputStream();
    int at = 0;
    while (at < end) {
      boolean isEscape = escaped.charAt(at) == '%';
      name.write(isEscape ? HexFormat.fromHexDigits(escaped, at + 1, at + 3) : escaped.charAt(at));
      at += isEscape ? 3 : 1;
    }
    name.write(0);
    return arena.allocateFrom(ValueLayout.JAVA_BYTE, name.toByteArray()).address();
  }
}
