package io.dhash;

import static java.lang.foreign.MemoryLayout.sequenceLayout;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dhash.testing.Warnings;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;

/** Opens maps of records and closes them. */
abstract class RecordFixture {
  static final int MIB = 1 << 20;

  static final StructLayout ORDER =
      structLayout(
          JAVA_LONG.withName("price"), JAVA_LONG.withName("quantity"), JAVA_DOUBLE.withName("fee"));

  @AutoClose final Warnings warnings = new Warnings();

  private final List<RecordMap> opened = new ArrayList<>();

  @AfterEach
  final void closeMaps() {
    opened.forEach(RecordMap::close);
    opened.clear();
  }

  final RecordMap open(MemoryLayout layout) {
    return open(RecordMap.builder(layout));
  }

  final RecordMap open(RecordMap.Builder builder) {
    return keep(builder.build());
  }

  final RecordMap keep(RecordMap map) {
    opened.add(map);
    return map;
  }

  /** The layout of a record that is just so many bytes. */
  static MemoryLayout bytes(int count) {
    return sequenceLayout(count, JAVA_BYTE);
  }

  static MemorySegment order(long price, long quantity) {
    return MemorySegment.ofArray(new long[] {price, quantity, 0});
  }

  /** Returns pseudo-random bytes, which the seed and the length determine. */
  static MemorySegment noise(long seed, long length) {
    return MemorySegment.ofArray(BytesFixture.noise(seed, (int) length));
  }

  static String hex(MemorySegment segment) {
    return BytesFixture.hex(segment.toArray(JAVA_BYTE));
  }

  /** Gives each key the {@link #noise} that has the key as its seed. */
  static void fill(RecordMap map, long from, long to) {
    for (long key = from; key < to; key++) {
      map.put(key, noise(key, map.layout().byteSize()));
    }
  }

  /** Checks that the map holds what {@link #fill} put there, and no more. */
  static void assertHoldsExactly(RecordMap map, long from, long to) {
    for (long key = from; key < to; key++) {
      assertHas(map, key, noise(key, map.layout().byteSize()));
    }
    assertThat(map.size()).isEqualTo(to - from);
  }

  static void assertHas(RecordOperations map, long key, MemorySegment expected) {
    MemorySegment found = MemorySegment.ofArray(new byte[(int) expected.byteSize()]);
    if (!map.get(key, found)) {
      throw new AssertionError("key " + key + " is absent");
    }
    if (found.mismatch(expected) >= 0) {
      throw new AssertionError("key " + key + " has " + hex(found) + ", not " + hex(expected));
    }
  }

  /** The entries as iteration shows them, in hexadecimal. Fails if a key comes twice. */
  static Map<Long, String> contents(RecordMap map) {
    Map<Long, String> seen = new HashMap<>();
    map.forEach(
        (key, record) -> {
          if (seen.put(key, hex(record)) != null) {
            throw new AssertionError("key " + key + " was visited twice");
          }
        });
    return seen;
  }

  static void assertRefused(ThrowingCallable call, String... cause) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(cause);
  }
}
