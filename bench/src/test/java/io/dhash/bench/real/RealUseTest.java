package io.dhash.bench.real;

import static java.lang.StackWalker.Option.SHOW_HIDDEN_FRAMES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.real.OpenLoop.Percentile;
import io.dhash.bench.real.OpenLoop.Phase;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.FaultyStore;
import io.dhash.bench.store.LongContender;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RealUseTest {
  private static final int ENTRIES = 2000;

  @Test
  void aStallIsChargedToEveryOperationThatWasDueInIt() {
    AtomicLong now = new AtomicLong();
    Histogram nanos = new Histogram(5);
    // A reading of this clock takes 1 ns, and the tenth operation 5,000.
    new Pacer(now::incrementAndGet, 100).run(100, i -> now.addAndGet(i == 9 ? 5000 : 0), nanos);
    assertThat(nanos.getMaxValue()).isEqualTo(5001);
    assertThat(nanos.getCountBetweenValues(100, 5001)).isEqualTo(51);
    assertThat(nanos.getTotalCount()).isEqualTo(100);
    assertThat(now).as("the schedule is kept").hasValue(1 + 99 * 100 + 1);
  }

  @Test
  void eachLayerIsAFrameOfAClassOfItsOwn() {
    Client counter =
        (Client)
            Proxy.newProxyInstance(
                Client.class.getClassLoader(),
                new Class<?>[] {Client.class},
                (_, _, _) -> relaysOnTheStack());
    Layer top = Layers.stack(20);
    assertThat(List.of(top.get(counter, 1), top.put(counter, 1, 2), top.remove(counter, 1)))
        .containsOnly(20L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWrongAnswerFromADeepStackFails(boolean writes) {
    assertThatThrownBy(() -> DeepStack.measure(new FaultyStore(256, 0), ENTRIES, writes))
        .hasMessageContaining("the map answered");
  }

  /** For dhash, a run ends only if the map has seen the flood. */
  @ParameterizedTest
  @EnumSource(names = {"DHASH", "FLAT", "JCTOOLS"})
  void theOpenLoopReportsEveryPhase(LongContender contender) {
    Map<Metric, Double> figures = OpenLoop.measure(contender, ENTRIES);
    for (Phase phase : Phase.values()) {
      assertThat(Arrays.stream(Percentile.values()).map(phase::metric).map(figures::get))
          .isSorted()
          .allSatisfy(micros -> assertThat(micros).isPositive());
    }
  }

  @Test
  void theYardstickIsTimedBesideTheMap() {
    assertThat(Scale.measure(LongContender.FLAT, ENTRIES))
        .extractingByKeys(Metric.HANDLE_LOOKUP, Metric.SERIAL_LOOKUP, Metric.ONE_SERIAL_MISS)
        .allSatisfy(nanos -> assertThat(nanos).isPositive());
  }

  private static long relaysOnTheStack() {
    return StackWalker.getInstance(SHOW_HIDDEN_FRAMES)
        .walk(
            frames ->
                frames
                    .map(StackWalker.StackFrame::getClassName)
                    .filter(name -> name.startsWith(Relay.class.getName()))
                    .distinct()
                    .count());
  }
}
