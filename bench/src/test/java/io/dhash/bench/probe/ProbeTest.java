package io.dhash.bench.probe;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.bench.store.LongContender;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The probes check every answer themselves, and throw at a wrong one. */
class ProbeTest {
  private static final int ENTRIES = 5000;

  @ParameterizedTest
  @EnumSource(names = {"DHASH", "FLAT"})
  void batchesAndSinglePutsAreBothTimed(LongContender contender) {
    assertThat(Probe.BATCH_PUTS.measure(contender.name(), ENTRIES))
        .containsOnlyKeys(Metric.THROUGHPUT, Metric.SINGLE_PUTS)
        .allSatisfy((_, speed) -> assertThat(speed).isPositive().isFinite());
  }

  @ParameterizedTest
  @EnumSource(names = {"DHASH", "FLAT"})
  void everyCallOfTheAllocationProbeGetsItsAnswer(LongContender contender) {
    assertThat(Probe.ALLOCATION.measure(contender.name(), ENTRIES))
        .containsOnlyKeys(Metric.ALLOCATION);
  }
}
