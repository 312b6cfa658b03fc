package io.dhash;

import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.map.Arguments;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads a {@link BytesMap} that another process owns. */
public final class BytesMapReader extends MapReader {
  private BytesMapReader(Path file) throws IOException {
    super(file, Kind.BYTES);
  }

  /**
   * {@return a reader of the map in this file}
   *
   * @throws IOException as {@link LongMapReader#attach} does
   */
  public static BytesMapReader attach(Path file) throws IOException {
    return new BytesMapReader(file);
  }

  /** Returns a copy of the value of {@code key}, or null. */
  public byte @Nullable [] get(byte[] key) {
    int length = Arguments.notNull("key", key).length;
    Arguments.inRange("the key's length", length, 0, BytesMap.MAX_KEY_BYTES);
    return attachment.get(key);
  }
}
