package io.dhash.bench.suite;

import static io.dhash.bench.store.LongContender.CHM;
import static io.dhash.bench.store.LongContender.DHASH;
import static io.dhash.bench.store.LongContender.JCTOOLS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuiteTest {
  private static final Settings TINY = Settings.parse("QUICK=1", "SCALE=0.001");
  private static final Workload ANY = new ProbeWorkload(Probe.GROWTH, 1);

  private final Samples samples = new Samples();
  @TempDir Path folder;

  @Test
  void throughputIsComparedWithTheFastestPeersMedian() throws IOException {
    record(DHASH, Metric.THROUGHPUT, 90, 1, 30);
    record(CHM, Metric.THROUGHPUT, 10, 500, 10);
    record(JCTOOLS, Metric.THROUGHPUT, 15, 25);
    assertThat(csv(Row.of("x", ANY, DHASH).beside(CHM, JCTOOLS).target(2)))
        .isEqualTo("x,dhash,Mops/s,30,1..90,JCTools,20,15..25,1.5,>= 2x,75");
  }

  @Test
  void lessIsBetterForLatency() throws IOException {
    record(DHASH, Metric.SLOWEST_PUT, 4);
    record(CHM, Metric.SLOWEST_PUT, 100);
    record(JCTOOLS, Metric.SLOWEST_PUT, 200);
    assertThat(csv(Row.of("x", ANY, DHASH, Metric.SLOWEST_PUT).beside(CHM, JCTOOLS).target(0.02)))
        .isEqualTo("x,dhash,ms,4,,CHM,100,,0.04,<= 0.02x,50");
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 100", "0.001, 0, 0", "32, 48, 150", "48.1, 48, 99"})
  void aRowWithoutPeersBoundsOurOwnFigure(double ours, double bound, int percent)
      throws IOException {
    record(DHASH, Metric.RESIDENT, ours);
    assertThat(csv(Row.of("x", ANY, DHASH, Metric.RESIDENT).target(bound))).endsWith("," + percent);
  }

  @Test
  void aFailedPeerVoidsTheRow() throws IOException {
    Workload failing =
        (contender, _) -> {
          if (contender == CHM) {
            throw new ForkFailure("wrong answer", null);
          }
          return Map.of(Metric.THROUGHPUT, 1.0);
        };
    List<Row> rows = List.of(Row.of("x", failing, DHASH).beside(CHM).target(1));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(bytes, true, UTF_8);
    new Report(rows, Rounds.run(rows, TINY, out)).print(out);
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
    assertThat(new ProbeWorkload(Probe.SLOWEST_PUT, 1).run(DHASH, TINY))
        .hasEntrySatisfying(Metric.SLOWEST_PUT, millis -> assertThat(millis).isPositive());
  }

  @Test
  void aForkThatThrowsShowsWhy() {
    assertThatThrownBy(() -> new ProbeWorkload(Probe.REBUILD_LATENCY, 1).run(CHM, TINY))
        .isInstanceOf(ForkFailure.class)
        .hasMessageContaining("DhashStore");
  }

  private void record(Contender contender, Metric metric, double... forks) {
    for (double figure : forks) {
      samples.add(new Trial(ANY, contender), Map.of(metric, figure));
    }
  }

  private String csv(Row row) throws IOException {
    Path file = folder.resolve("results.csv");
    new Report(List.of(row), samples).writeCsv(file);
    return Files.readAllLines(file).get(1);
  }
}
