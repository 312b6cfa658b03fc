package io.dhash;

import io.dhash.internal.layout.Layout.Kind;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Reads a {@link LongMap} that another process owns.
 *
 * {@snippet :
 * Path file = Path.of("/dev/shm/last-prices");
 * try (LongMap owner = LongMap.builder().sharedFile(file).build();  // in one process
 *     LongMapReader prices = LongMapReader.attach(file)) {          // in another
 *   long price = prices.get(42);
 * }
 * }
 */
public final class LongMapReader extends MapReader {
  private LongMapReader(Path file) throws IOException {
    super(file, Kind.LONGS);
  }

  /**
   * {@return a reader of the map in this file}
   *
   * @throws IOException if the file is absent, not open to this user, foreign, truncated, damaged
   *     or of another version, or if its map is of the other kind, is not ready, has no owner, has
   *     no room for a reader or has a user-defined hash
   * @throws UnsupportedOperationException if the system is not Linux
   */
  public static LongMapReader attach(Path file) throws IOException {
    return new LongMapReader(file);
  }

  /** {@return the value that stands for "absent" in the owner's map} */
  public long missingValue() {
    return attachment.missingValue();
  }

  /** Returns the value of {@code key}, or the missing value. Allocates nothing. */
  public long get(long key) {
    return attachment.get(key);
  }

  /** Returns whether {@code key} is present. */
  public boolean containsKey(long key) {
    return get(key) != missingValue();
  }
}
