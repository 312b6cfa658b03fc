package io.dhash.stress.model;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Probe;
import io.dhash.stress.seam.Seam;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckedMap;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The model's own parts: it rejects what it should, and a failure replays. */
class HarnessTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Call PUT = new Call(Verb.PUT, 1, 7);
  private static final Call GET = new Call(Verb.GET, 1, 0);

  @Test
  void aLookupMayMissAPutOnlyIfTheyOverlap() {
    Transcript transcript = new Transcript();
    transcript.record(PUT, () -> Caller.task(() -> transcript.record(GET, () -> MISSING)));
    transcript.requireLinearizable();

    transcript.record(GET, () -> MISSING);

    assertThatThrownBy(transcript::requireLinearizable).hasMessageContaining("get 1");
  }

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void aFailureReplaysAccessForAccess(Subject subject) {
    SplittableRandom random = new SplittableRandom(2);
    RandomScenarios scenarios = new RandomScenarios(subject, random);
    for (int i = 0; i < Selection.share(subject, 50); i++) {
      Schedules schedules = new Schedules(THEATRE, subject, scenarios.next());
      List<String> original = new ArrayList<>();
      List<String> replayed = new ArrayList<>();

      String message = failAtTheEnd(original, () -> schedules.runRandom(random));
      assertThat(message).contains("planted");
      String schedule = message.replaceAll("(?s).*SCHEDULE='(.*)'", "$1");

      assertThat(failAtTheEnd(replayed, () -> Replay.run(THEATRE, schedule))).isEqualTo(message);
      assertThat(replayed).isNotEmpty().isEqualTo(original);
    }
  }

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void scenariosReachOptimisticLookupsAndWithdrawals(Subject subject) {
    for (String lookups : List.of("", Scenario.PINNED)) {
      Scenario scenario = Scenario.parse("spread" + lookups + "; load 1; handle, put 1, get 1");
      Run.check(
          THEATRE,
          subject,
          scenario,
          run -> {
            CheckedMap checked = run.stage().checked();
            // One of these steps is the gap between the handle's calls.
            while (run.turn(0, 1) != Actor.State.DONE && checked.withdrawals() == 0) {
              run.stage().reclaim();
            }
            run.turn(0, Run.TO_THE_END);
            assertThat(checked.withdrawals()).isPositive();
            assertThat(checked.optimisticAnswers() > 0)
                .isEqualTo(subject.looksUpOptimistically() && lookups.isEmpty());
          });
    }
  }

  /** Logs the actors' accesses, and fails the audit that ends the run. */
  private static String failAtTheEnd(List<String> log, Runnable run) {
    Thread test = Thread.currentThread();
    Probe probe =
        (access, address, _) -> {
          Thread thread = Thread.currentThread();
          if (thread.getName().startsWith("actor")) {
            // The region lies elsewhere each time, but always on a page boundary.
            log.add(thread.getName() + " " + access + " " + address % 4096);
          } else if (thread.equals(test) && Point.isOnStack("Stage.audit")) {
            throw new AssertionError("planted");
          }
        };
    try (var _ = Seam.attach(probe)) {
      return catchThrowable(run::run).getMessage();
    }
  }
}
