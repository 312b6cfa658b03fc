package io.dhash.stress.torture;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Shows that the soak tells a leak (G8) from a warm-up or a swing. */
class GaugeTest {
  @Test
  void acceptsAWarmUpAndSwings() {
    assertThat(isFlat(time -> 1000 * Math.min(time, 25))).isTrue();
    assertThat(isFlat(time -> 1000 * (time % 5))).isTrue();
  }

  @Test
  void rejectsASlowRiseBeneathTheSwings() {
    assertThat(isFlat(time -> 1000 * (time % 5) + 3 * time)).isFalse();
  }

  private static boolean isFlat(LongUnaryOperator bytesAt) {
    Gauge gauge = new Gauge("test", 100);
    LongStream.range(0, 100).map(bytesAt).forEach(gauge::add);
    return gauge.isFlat();
  }
}
