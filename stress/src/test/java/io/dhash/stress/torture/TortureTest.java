package io.dhash.stress.torture;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.Selection;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.Torture.Tally;
import io.dhash.stress.torture.checker.CheckingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs every {@link Regimen} on every subject, with all results and all memory checked. */
@ParameterizedClass
@MethodSource("subjects")
@Tag("slow")
class TortureTest {
  private static final long SEED = Selection.seed();
  private static final int MILLIS = Selection.isFull() ? 12_000 : 1000;
  private static final Duration ROUND = Duration.ofMillis(250);
  private static final int CLOSES = Selection.isFull() ? 200 : 12;

  /** On a busy machine a run goes on past its length, until it has met all that it is for. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @AutoClose private static final CheckingMode MODE = new CheckingMode();

  private final Subject subject;

  TortureTest(Subject subject) {
    this.subject = subject;
  }

  static List<Subject> subjects() {
    return Selection.subjects();
  }

  /** G1, G2, G3, G6, G7 and G8, and G10 in the regimen that fills the map. */
  @ParameterizedTest
  @EnumSource
  void survives(Regimen regimen) throws InterruptedException {
    try (Torture torture = new Torture(MODE, subject, regimen, SEED)) {
      Duration length = Duration.ofMillis(Selection.share(subject, MILLIS));
      Instant start = Instant.now();
      Duration elapsed;
      Tally tally;
      do {
        torture.round(ROUND);
        tally = torture.tally();
        if (tally.refusals() > 0 && !isThorough(regimen, torture, tally)) {
          torture.ebbFar();
        }
        elapsed = Duration.between(start, Instant.now());
      } while (elapsed.compareTo(isThorough(regimen, torture, tally) ? length : PATIENCE) < 0);
      System.out.println(subject + " " + regimen + ": " + tally);
      assertThat(isThorough(regimen, torture, tally))
          .as("enough has happened in %s", tally)
          .isTrue();
      torture.drain();
    }
  }

  /** G9. */
  @Test
  void closesUnderLoad() throws InterruptedException {
    for (int i = 0; i < Selection.share(subject, CLOSES); i++) {
      Regimen regimen = i % 4 < 2 ? Regimen.TINY : Regimen.TIDAL;
      try (Torture torture = new Torture(MODE, subject, regimen, SEED + i)) {
        torture.closeUnderLoad(Duration.ofMillis(i % 20));
      }
    }
  }

  private static boolean isThorough(Regimen regimen, Torture torture, Tally tally) {
    return tally.walks() > 0
        && tally.tides() > 0
        && tally.withdrawals() > 0
        && (tally.optimisticAnswers() > 0 || !torture.hasOptimisticLookups())
        && tally.requestedRebuilds() > 0
        && (tally.automaticRebuilds() > 0 || !regimen.resizesItself())
        && (tally.floods() > 0 || !regimen.resizesItself() || !regimen.bearsCollisions())
        && (tally.refusals() > 0 || !regimen.runsOutOfMemory());
  }
}
