package io.dhash.bench.suite;

import static io.dhash.bench.store.LongContender.CHM;
import static io.dhash.bench.store.LongContender.DHASH;
import static io.dhash.bench.store.LongContender.JCTOOLS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.results.Run;
import io.dhash.bench.store.Contender;
import io.dhash.bench.workload.Lookups;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuiteTest {
  private static final Settings TINY = Settings.parse("QUICK=1", "SCALE=0.001");
  private static final Workload ANY = new ProbeWorkload(Probe.GROWTH, 1);

  private final Samples samples = new Samples();

  @Test
  void throughputIsComparedWithTheFastestPeersMedian() {
    record(DHASH, Metric.THROUGHPUT, 90, 1, 30);
    record(CHM, Metric.THROUGHPUT, 10, 500, 10);
    record(JCTOOLS, Metric.THROUGHPUT, 15, 25, 20);
    assertThat(printed(Row.of("x", ANY, DHASH).beside(CHM, JCTOOLS).target(2)))
        .isEqualTo("x dhash Mops/s 30 1..90 JCTools 20 15..25 1.5 >= 2x 75");
  }

  @Test
  void lessIsBetterForLatency() {
    record(DHASH, Metric.SLOWEST_PUT, 4);
    record(CHM, Metric.SLOWEST_PUT, 100);
    record(JCTOOLS, Metric.SLOWEST_PUT, 200);
    assertThat(
            printed(Row.of("x", ANY, DHASH, Metric.SLOWEST_PUT).beside(CHM, JCTOOLS).target(0.02)))
        .isEqualTo("x dhash ms 4 CHM 100 0.04 <= 0.02x 50");
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 100", "0.001, 0, 0", "32, 48, 150", "48.1, 48, 99"})
  void aRowWithoutPeersBoundsOurOwnFigure(double ours, double bound, int percent) {
    record(DHASH, Metric.RESIDENT, ours);
    assertThat(printed(Row.of("x", ANY, DHASH, Metric.RESIDENT).target(bound)))
        .endsWith(" " + percent);
  }

  @Test
  void aFailedPeerVoidsTheRow() {
    Workload failing =
        (_, contender, _) -> {
          if (contender == CHM) {
            throw new ForkFailure("wrong answer", null);
          }
          return Map.of(Metric.THROUGHPUT, 1.0);
        };
    List<Row> rows = List.of(Row.of("x", failing, DHASH).beside(CHM).target(1));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(bytes, true, UTF_8);
    Samples measured = Rounds.run(rows, TINY, out);
    new Report(rows, measured).print(out);
    assertThat(rows.getFirst().results(Run.startingNow(""), measured)).isEmpty();
    assertThat(bytes.toString(UTF_8)).contains("wrong answer").containsPattern("Mops/s +failed");
  }

  @Test
  void rowsShareForksAndContendersTakeTurns() {
    assertThat(Rounds.schedule(Catalogue.select(Pattern.compile("^(grow|resident)$")), 3))
        .extracting(Trial::contender)
        .containsExactly(DHASH, CHM, CHM, DHASH, DHASH, CHM);
    assertThat(Rounds.schedule(Catalogue.select(Pattern.compile("^real-scale-100m")), 3))
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ONLY=(", "ONLY=nothing", "FORKS=0", "FORKS=x", "SCALE=0.0", "SCALE=2"})
  void aBadSettingIsNamed(String setting) {
    assertThatThrownBy(() -> Catalogue.select(Settings.parse(setting).only()))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith(setting.substring(0, setting.indexOf('=')));
  }

  @Test
  void aForkedProbeReturnsItsFigures() throws ForkFailure {
    assertThat(new ProbeWorkload(Probe.SLOWEST_PUT, 1).run(Build.current(), DHASH, TINY))
        .hasEntrySatisfying(Metric.SLOWEST_PUT, millis -> assertThat(millis).isPositive());
  }

  @Test
  void aJmhForkReturnsItsFigures() throws ForkFailure {
    assertThat(new JmhWorkload(Lookups.class, "hits", 1, 1).run(Build.current(), DHASH, TINY))
        .containsKey(Metric.ALLOCATION)
        .hasEntrySatisfying(Metric.THROUGHPUT, speed -> assertThat(speed).isPositive());
  }

  @Test
  void aRunKnowsThatItIsScaledDown() {
    assertThat(Run.startingNow(TINY.variables()).isSmokeTest()).isTrue();
    assertThat(Run.startingNow(Settings.parse("SCALE=1").variables()).isSmokeTest()).isFalse();
  }

  @Test
  void aForkThatThrowsShowsWhy() {
    assertThatThrownBy(
            () -> new ProbeWorkload(Probe.REBUILD_LATENCY, 1).run(Build.current(), CHM, TINY))
        .isInstanceOf(ForkFailure.class)
        .hasMessageContaining("DhashStore");
  }

  private void record(Contender contender, Metric metric, double... forks) {
    for (double figure : forks) {
      samples.add(new Trial(ANY, contender), Map.of(metric, figure));
    }
  }

  private String printed(Row row) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new Report(List.of(row), samples).print(new PrintStream(bytes, true, UTF_8));
    return bytes.toString(UTF_8).lines().toList().get(1).replaceAll(" +", " ");
  }
}
