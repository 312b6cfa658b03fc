package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.entry;

import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class BadArgumentsTest extends MapFixture {
  @Test
  void badSettingsAreNamedWithTheirRange() {
    LongMap.Builder builder = LongMap.builder();
    assertRejected(() -> builder.expectedSize(-1), "expectedSize", "from 0", "-1");
    assertRejected(() -> builder.maxBytes(1000), "maxBytes", "from 262144", "1000");
    assertRejected(() -> builder.engine(null), "engine", "null");
    assertRejected(() -> builder.hash(null), "hash", "null");
    assertRejected(() -> builder.maintenance(null), "maintenance", "null");
    assertThat(open(builder).isEmpty()).as("a map from the same builder").isTrue();
  }

  @ParameterizedTest
  @ValueSource(longs = {1_000_000, Long.MAX_VALUE})
  void anExpectedSizeMustFitInTheBudget(long expectedSize) {
    LongMap.Builder builder = LongMap.builder().maxBytes(MIB).expectedSize(expectedSize);
    assertRejected(() -> open(builder), "expectedSize", "from 0 to", "maxBytes");
  }

  @ParameterizedTest
  @ValueSource(longs = {256 * 1024, 256 * 1024 + 1, 999_999, Long.MAX_VALUE})
  void everyAllowedBudgetMakesAWorkingMap(long maxBytes) {
    LongMap map = open(LongMap.builder().maxBytes(maxBytes));
    fill(map, 0, 1000);
    map.rebuild();
    assertHoldsExactly(map, 0, 1000);
  }

  @ParameterizedTest
  @EnumSource
  void theMissingValueCannotBeStored(Via via) {
    LongMap owner = open(LongMap.builder().missingValue(-7));
    LongOperations map = via.of(owner);
    map.put(1, 10);
    List<ThrowingCallable> calls =
        List.of(
            () -> map.put(1, -7),
            () -> map.put(2, -7),
            () -> map.putIfAbsent(2, -7),
            () -> map.replace(1, -7),
            () -> map.replace(1, 10, -7),
            () -> map.merge(1, -7, Long::sum),
            () -> map.addAndGet(1, -17),
            () -> map.addAndGet(2, -7),
            () -> owner.asMap().put(1L, -7L),
            () -> owner.asMap().compute(1L, (_, _) -> -7L));
    calls.forEach(call -> assertRejected(call, "value", "-7", "missingValue"));
    assertThat(contents(owner)).containsOnly(entry(1L, 10L));
  }

  @ParameterizedTest
  @EnumSource
  void nullsAndShortArraysAreNamed(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    assertRejected(() -> map.getAll(null, new long[1]), "keys");
    assertRejected(() -> map.getAll(new long[1], null), "values");
    assertRejected(() -> map.getAll(new long[3], new long[2]), "values.length", "from 3");
    assertRejected(() -> map.computeIfAbsent(1, null), "function");
    assertRejected(() -> map.compute(1, null), "function");
    assertRejected(() -> map.merge(1, 1, null), "function");
    assertRejected(() -> owner.forEach(null), "action");
    assertThat(owner.isEmpty()).isTrue();
  }

  @Test
  void aBadRebuildDoesNotBegin() {
    LongMap map = open();
    assertRejected(() -> map.rebuild(-1, LongHash.FAST, 1), "expectedSize", "from 0");
    assertRejected(() -> map.rebuild(Long.MAX_VALUE, LongHash.FAST, 1), "expectedSize", "from 0");
    assertRejected(() -> map.rebuild(0, null, 1), "hash");
    assertRejected(() -> map.rebuild(0, LongHash.FAST, 0), "threads", "from 1 to 64");
    assertRejected(() -> map.rebuild(0, LongHash.FAST, 65), "threads", "from 1 to 64");
    assertThat(map.stats().rebuilds()).isZero();
  }

  private static void assertRejected(ThrowingCallable call, String... words) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(words);
  }
}
