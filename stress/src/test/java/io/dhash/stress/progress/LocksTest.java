package io.dhash.stress.progress;

import static io.dhash.internal.dhash.DhashPoints.TAKES_LOCK;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** G4, G5 and G9 for the engines that lock: who waits for a lock, and who never does. */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("subjects")
class LocksTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** Two loads for each of five nodes, twice if a fast path gives up, and a few for the table. */
  private static final int LONGEST_LOOKUP = 26;

  @Parameter Subject subject;

  static Stream<Subject> subjects() {
    return Selection.subjects().stream().filter(Subject::takesLocks);
  }

  /** A lookup that is only lock-free would start again for ever. */
  @ParameterizedTest
  @EnumSource(names = {"COLLIDING", "CUSTOM"})
  void aLookupEndsThoughEveryNodeOnItsWayIsReplacedAtEachStep(Layout layout) {
    try (Stage stage = THEATRE.open(subject, layout, /* automatic= */ false)) {
      Specimen map = stage.map();
      map.put(5, 50);
      Actor<Long> reader = stage.call(() -> map.get(5));
      int steps = 0;
      do {
        LongStream.rangeClosed(1, 4).forEach(map::remove);
        LongStream.rangeClosed(1, 4).forEach(key -> map.put(key, key));
        assertThat(steps++).as("steps of the lookup").isLessThan(LONGEST_LOOKUP);
      } while (reader.advance(1) != State.DONE);

      assertThat(reader.finish()).isEqualTo(50);
      assertThat(steps).isGreaterThan(4);
    }
  }

  @Test
  void aLockDelaysOnlyTheInsertsAndRemovalsAtItsPlace() {
    try (Stage stage = THEATRE.open(subject, Layout.COLLIDING, /* automatic= */ false)) {
      Specimen map = stage.map();
      map.put(3, 30);
      Actor<Long> holder = stage.call(() -> map.put(1, 10)).runPast(TAKES_LOCK);
      Actor<Long> inserter = stage.call(() -> map.put(2, 20));
      assertThat(inserter.canFinishAlone()).isFalse();
      assertThat(stage.call(() -> map.put(3, 31)).finish()).isEqualTo(30);
      assertThat(stage.call(() -> map.put(Layout.OUTSIDER, 1)).finish()).isEqualTo(MISSING);
      assertThat(stage.call(() -> map.remove(Layout.OUTSIDER)).finish()).isEqualTo(1);
      Actor<Long> remover = stage.call(() -> map.remove(3));
      assertThat(remover.canFinishAlone()).isFalse();

      assertThat(holder.finish()).isEqualTo(MISSING);
      assertThat(inserter.finish()).isEqualTo(MISSING);
      assertThat(remover.finish()).isEqualTo(31);
      stage.audit();
    }
  }

  @Test
  void aCloseEndsTheWaitForALock() {
    try (Stage stage = THEATRE.open(subject, Layout.COLLIDING, /* automatic= */ false)) {
      Specimen map = stage.map();
      Actor<Long> holder = stage.call(() -> map.put(1, 10)).runPast(TAKES_LOCK);
      List<Actor<?>> waiters = List.of(stage.call(() -> map.put(2, 20)), stage.task(map::rebuild));
      assertThat(waiters).noneMatch(Actor::canFinishAlone);

      assertThat(stage.task(map::close).canFinishAlone()).isTrue();
      for (Actor<?> waiter : waiters) {
        assertThatIllegalStateException()
            .isThrownBy(waiter::canFinishAlone)
            .withMessage("the map is closed");
      }
      assertThat(holder.finish()).isEqualTo(MISSING);
      stage.requireFreed();
    }
  }

  @Test
  void anInterruptOutlastsTheWaitForALock() {
    try (Stage stage = THEATRE.open(subject, Layout.COLLIDING, /* automatic= */ false)) {
      Specimen map = stage.map();
      Actor<Long> holder = stage.call(() -> map.put(1, 10)).runPast(TAKES_LOCK);
      Actor<Boolean> waiter =
          stage.call(
              () -> {
                Thread.currentThread().interrupt();
                return map.put(1, 11) == 10 && Thread.interrupted();
              });
      assertThat(waiter.canFinishAlone()).isFalse();
      holder.finish();

      assertThat(waiter.finish()).isTrue();
    }
  }
}
