package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.internal.engine.Tuning;
import io.dhash.testing.Portable;
import io.dhash.testing.Warnings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.Parameter;

/** Opens maps of the {@link Variant} that a parameterized class runs on, and closes them. */
abstract class MapFixture {
  static final long MISSING = Long.MIN_VALUE;
  static final long MIB = 1 << 20;

  /**
   * A table of two buckets that only {@code rebuild} resizes, so that keys collide all the time.
   */
  static final Tuning TINY = new Tuning(2, 2, false);

  @Parameter Variant variant;
  @AutoClose final Warnings warnings = new Warnings();

  private final List<LongMap> opened = new ArrayList<>();

  @AfterEach
  final void closeMaps() {
    opened.forEach(LongMap::close);
    opened.clear();
  }

  final LongMap open() {
    return open(LongMap.builder());
  }

  final LongMap open(LongMap.Builder builder) {
    LongMap map = Portable.forcedIf(variant.portable(), builder.engine(variant.engine())::build);
    opened.add(map);
    return map;
  }

  /** Skips the test on RELATIVISTIC. {@link RelativisticTest} has what that engine does instead. */
  final void assumeThatTheHashCanChange() {
    assumeTrue(variant.changesItsHash(), "the engine keeps its hash and its seed");
  }

  static long valueOf(long key) {
    return 3 * key + 1;
  }

  static void fill(LongOperations map, long from, long to) {
    for (long key = from; key < to; key++) {
      map.put(key, valueOf(key));
    }
  }

  static void drain(LongOperations map, long from, long to) {
    for (long key = from; key < to; key++) {
      map.remove(key);
    }
  }

  static void runUntilIdle(Maintenance maintenance) {
    while (maintenance.doWork() > 0) {
      Thread.onSpinWait();
    }
  }

  /** Checks that the map holds what {@link #fill} put there, and no more. */
  static void assertHoldsExactly(LongMap map, long from, long to) {
    for (long key = from; key < to; key++) {
      long value = map.get(key);
      if (value != valueOf(key)) {
        throw new AssertionError("key " + key + " has the value " + value);
      }
    }
    assertThat(map.size()).isEqualTo(to - from);
  }

  /** The entries as iteration shows them. Fails if a key comes twice. */
  static Map<Long, Long> contents(LongMap map) {
    Map<Long, Long> seen = new HashMap<>();
    map.forEach(
        (key, value) -> {
          if (seen.put(key, value) != null) {
            throw new AssertionError("key " + key + " was visited twice");
          }
        });
    return seen;
  }
}
