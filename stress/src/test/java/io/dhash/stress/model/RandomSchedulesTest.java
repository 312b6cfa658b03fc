package io.dhash.stress.model;

import io.dhash.stress.Selection;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G1, G2, G3, G6, G7 and G8 for three to five threads: every operation against growth, shrinking,
 * reseeding, a second mover and reclamation, with many preemptions.
 */
@Tag("slow")
class RandomSchedulesTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final int SCHEDULES = Selection.isFull() ? 40_000 : 2_500;

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void everyRunIsLinearizable(Subject subject) {
    SplittableRandom random = new SplittableRandom(Selection.seed());
    RandomScenarios scenarios = new RandomScenarios(subject, random);
    for (int i = 0; i < Selection.share(subject, SCHEDULES); i++) {
      new Schedules(THEATRE, subject, scenarios.next()).runRandom(random);
    }
  }
}
