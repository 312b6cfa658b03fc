package io.dhash.bench.suite;

import static io.dhash.bench.store.LongContender.CHM;
import static io.dhash.bench.store.LongContender.DHASH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.workload.Lookups;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonTest {
  private static final Build OLD = new Build(Path.of("."), "old");
  private static final Build NEW = new Build(Path.of("."), "new");
  private static final Settings TINY = Settings.parse("QUICK=1", "SCALE=0.001", "AGAINST=x");

  private final ByteArrayOutputStream output = new ByteArrayOutputStream();

  @Test
  void ourOwnMapRunsInBothBuildsAndABetterFigureIsAboveOne() {
    List<String> forks = new ArrayList<>();
    Workload workload =
        (build, contender, _) -> {
          forks.add(build.classPath() + " " + contender);
          double figure = build.equals(OLD) ? 10 : 8;
          return Map.of(Metric.THROUGHPUT, figure, Metric.RESIDENT, figure, Metric.ALLOCATION, 0.0);
        };
    assertThat(
            compare(
                Row.of("speed", workload, DHASH).beside(CHM),
                Row.of("size", workload, DHASH, Metric.RESIDENT),
                Row.of("garbage", workload, DHASH, Metric.ALLOCATION)))
        .isTrue();
    assertThat(forks).hasSize(10).startsWith("old DHASH", "new DHASH", "new DHASH", "old DHASH");
    assertThat(output.toString(UTF_8).replaceAll(" +", " "))
        .contains("speed Mops/s 10 8 0.8 0.8..0.8 loses")
        .contains("size B/entry 10 8 1.25 1.25..1.25 holds")
        .contains("garbage B/op 0 0 1 1..1 holds");
  }

  @Test
  void aFailedForkVoidsItsRow() {
    Workload failing =
        (_, _, _) -> {
          throw new ForkFailure("wrong answer", null);
        };
    assertThat(compare(Row.of("speed", failing, DHASH))).isFalse();
    assertThat(output.toString(UTF_8)).contains("wrong answer").containsPattern("Mops/s +failed");
  }

  @ParameterizedTest
  @CsvSource({
    "4, 0, UNCLEAR",
    "5, 0, HOLDS",
    "4, 1, UNCLEAR",
    "0, 5, LOSES",
    "7, 1, HOLDS",
    "6, 1, UNCLEAR",
    "9, 2, HOLDS",
    "8, 3, UNCLEAR",
    "2, 9, LOSES"
  })
  void aVerdictNeedsMoreAgreementThanChanceGives(int within, int worse, Verdict verdict) {
    List<Double> ratios = new ArrayList<>(Collections.nCopies(within, 0.95));
    ratios.addAll(Collections.nCopies(worse, 0.949));
    assertThat(Verdict.of(ratios)).isEqualTo(verdict);
  }

  @Test
  void theStandingRowsAreTheDefault() {
    assertThat(Catalogue.select(TINY.only())).hasSize(22).allMatch(row -> row.target().isPresent());
  }

  @Test
  void forksTakeTurns() throws Exception {
    List<String> turns = Collections.synchronizedList(new ArrayList<>());
    Turnstile.run(
        List.of(OLD, NEW),
        (build, profiler) -> {
          try (TurnTaker taker = new TurnTaker(profiler.substring(profiler.indexOf(':') + 1))) {
            for (int turn = 0; turn < 50; turn++) {
              taker.awaitTurn();
              turns.add(build.classPath().endsWith("old") ? "o" : "n");
            }
          }
          return Map.of();
        });
    assertThat(String.join("", turns)).matches("(on){50}|(no){50}");
  }

  @Test
  void forksThatTakeNoTurnsGiveNoFigures() {
    assertThatThrownBy(() -> Turnstile.run(List.of(OLD, NEW), (_, _) -> Map.of()))
        .isInstanceOf(ForkFailure.class)
        .hasMessageContaining("did not take turns");
  }

  @Test
  void jmhForksThatTakeTurnsGiveFigures() throws ForkFailure {
    Workload lookups = new JmhWorkload(Lookups.class, "hits", 1, 1);
    assertThat(lookups.runEach(List.of(Build.current(), Build.current()), DHASH, TINY))
        .hasSize(2)
        .allSatisfy(figures -> assertThat(figures.get(Metric.THROUGHPUT)).isPositive());
  }

  /** The empty build cannot borrow the classes of this one, nor keep the other fork waiting. */
  @Test
  void aForkRunsTheClassesOfItsOwnBuild() {
    Stream.of(new JmhWorkload(Lookups.class, "hits", 1, 1), new ProbeWorkload(Probe.GROWTH, 1))
        .forEach(
            workload ->
                assertThatThrownBy(
                        () -> workload.runEach(List.of(OLD, Build.current()), DHASH, TINY))
                    .isInstanceOf(ForkFailure.class)
                    .hasMessageContaining("ClassNotFoundException"));
  }

  @Test
  void anUnknownCommitIsNamed(@TempDir Path folder) {
    assertThatThrownBy(() -> Build.of("no-such-commit", folder))
        .hasMessageStartingWith("AGAINST=no-such-commit");
  }

  private boolean compare(Row... rows) {
    PrintStream out = new PrintStream(output, true, UTF_8);
    Comparison comparison = new Comparison(List.of(rows));
    boolean whole = comparison.measure(OLD, NEW, TINY, out);
    comparison.print(out);
    return whole;
  }
}
