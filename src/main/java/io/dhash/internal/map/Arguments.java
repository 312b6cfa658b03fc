package io.dhash.internal.map;

import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Checks of what users pass in. Each failure names the argument and what is allowed. */
public final class Arguments {
  private Arguments() {}

  public static <T> T notNull(String name, @Nullable T value) {
    if (value == null) {
      throw new IllegalArgumentException(name + " must not be null");
    }
    return value;
  }

  /** Returns the absolute form of a path that the operating system knows. */
  public static Path localPath(String name, @Nullable Path path) {
    Path given = notNull(name, path);
    if (!given.getFileSystem().equals(FileSystems.getDefault())) {
      throw new IllegalArgumentException(
          name + " must be in the default file system, but is " + given.toUri());
    }
    Path absolute = given.toAbsolutePath();
    if (!survivesAsText(absolute)) {
      throw new IllegalArgumentException(
          name + " must be a name that the locale's charset can hold, but is " + given.toUri());
    }
    return absolute;
  }

  /** Messages name a file by its text, which must not be the name of another file. */
  private static boolean survivesAsText(Path path) {
    try {
      return Path.of(path.toString()).equals(path);
    } catch (InvalidPathException unmappable) {
      return false;
    }
  }

  public static long inRange(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          name + " must be from " + min + " to " + max + ", but is " + value);
    }
    return value;
  }
}
