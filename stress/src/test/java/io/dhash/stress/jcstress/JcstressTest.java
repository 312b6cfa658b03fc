package io.dhash.stress.jcstress;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.Selection;
import io.dhash.stress.subject.Subject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.infra.Status;
import org.openjdk.jcstress.infra.collectors.TestResult;
import org.openjdk.jcstress.infra.grading.ReportUtils;
import org.openjdk.jcstress.infra.runners.TestList;

/** Runs the races of this package, which cite their own guarantees, on every subject. */
@Tag("slow")
class JcstressTest {
  private static final Duration LENGTH = Duration.ofMillis(Selection.isFull() ? 2500 : 700);

  /** On a busy machine two actors may seldom run at once. Each attempt is twice as long. */
  private static final int ATTEMPTS = 5;

  /** For a subject that is sampled: every kind of write against a rebuild, and a fence. */
  private static final String SAMPLE = ".*\\.(RemoveInFlight|WriteThenRead)";

  /** For a map of records alone, and all that it gets of a quick run. */
  private static final String FOR_RECORDS = "io.dhash.stress.jcstress.TornRecord";

  private static final String TIERED = "-XX:+TieredCompilation";
  private static final String C1 = "-XX:TieredStopAtLevel=1";

  /** C2 then schedules instructions in any order that it believes legal. */
  private static final String C2_SHUFFLED =
      "-XX:-TieredCompilation -XX:+UnlockDiagnosticVMOptions"
          + " -XX:+StressLCM -XX:+StressGCM -XX:+StressIGVN";

  static Stream<Arguments> runs() {
    List<String> compilers =
        Selection.isFull() ? List.of(TIERED, C1, C2_SHUFFLED) : List.of(TIERED);
    return Selection.subjects().stream()
        .flatMap(subject -> compilers.stream().map(flags -> Arguments.of(subject, flags)));
  }

  @ParameterizedTest
  @MethodSource("runs")
  void everyRaceIsRunAndNoOutcomeIsForbidden(Subject subject, String flags) throws Exception {
    Collection<String> unraced =
        TestList.tests().stream().filter(test -> isFor(subject, test)).toList();
    assertThat(unraced).as("the tests that the annotation processor found").isNotEmpty();
    List<TestResult> results = new ArrayList<>();
    for (int attempt = 0; attempt < ATTEMPTS && !unraced.isEmpty(); attempt++) {
      results.addAll(Harness.run(subject, unraced, flags, LENGTH.multipliedBy(1 << attempt)));
      results.forEach(JcstressTest::requirePassed);
      unraced =
          ReportUtils.mergedByName(results).stream()
              .filter(JcstressTest::lacksAnInterestingOutcome)
              .map(TestResult::getName)
              .toList();
    }
    System.out.println(subject + " " + flags);
    ReportUtils.mergedByName(results).stream()
        .map(JcstressTest::summary)
        .sorted()
        .forEach(System.out::println);
    assertThat(unraced).as("the tests in which an interesting outcome never occurred").isEmpty();
  }

  private static boolean isFor(Subject subject, String test) {
    if (test.equals(FOR_RECORDS)) {
      return subject == Subject.RECORD_DHASH;
    }
    return !Selection.isSampled(subject)
        || (test.matches(SAMPLE) && !Selection.skipsEngineTests(subject));
  }

  private static void requirePassed(TestResult result) {
    assertThat(result.status())
        .as("%s %s %s", result.getName(), result.getMessages(), result.getVmOut())
        .isEqualTo(Status.NORMAL);
    assertThat(result.grading().isPassed).as("no forbidden outcome in%s", summary(result)).isTrue();
  }

  private static boolean lacksAnInterestingOutcome(TestResult result) {
    return result.grading().gradingResults.values().stream()
        .anyMatch(it -> it.expect == Expect.ACCEPTABLE_INTERESTING && it.count == 0);
  }

  private static String summary(TestResult result) {
    String name = result.getName().substring(result.getName().lastIndexOf('.') + 1);
    return result.getStateKeys().stream()
        .sorted()
        .map(outcome -> "[%s] %,d".formatted(outcome, result.getCount(outcome)))
        .collect(Collectors.joining("  ", "  " + name + ": ", ""));
  }
}
