package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.memory.FileRegion;
import io.dhash.internal.memory.FileSpec;
import io.dhash.internal.memory.Region;
import org.jspecify.annotations.Nullable;

/** What a builder has chosen, with the defaults filled in. */
public record Settings(
    long missingValue,
    long expectedSize,
    long maxBytes,
    Hasher hasher,
    long seed,
    Tuning tuning,
    @Nullable FileSpec file) {
  Region openRegion() {
    return file == null ? Region.open(maxBytes) : FileRegion.create(file, maxBytes);
  }

  /** Refuses an expected size beyond what an engine can hold in the budget. */
  public void requireRoom(long capacity) {
    if (expectedSize > capacity) {
      throw new IllegalArgumentException(
          "expectedSize must be from 0 to %d while maxBytes is %d, but is %d"
              .formatted(capacity, maxBytes, expectedSize));
    }
  }
}
