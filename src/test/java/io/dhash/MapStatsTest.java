package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.memory.Budget;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MapStatsTest {
  @ParameterizedTest
  @MethodSource(TestMap.KINDS)
  void maxBytesIsTheBudgetInForce(TestMap.Kind kind) {
    try (TestMap chosen = kind.open(builder -> builder.maxBytes(5_000_000));
        TestMap byDefault = kind.open(_ -> {});
        TestMap boundless = kind.open(builder -> builder.maxBytes(Long.MAX_VALUE))) {
      assertThat(chosen.stats().maxBytes()).isEqualTo(5_000_000);
      assertThat(byDefault.stats().maxBytes()).isEqualTo(Budget.ofMachine());
      assertThat(boundless.stats().maxBytes()).isEqualTo(16L << 40);
    }
  }
}
