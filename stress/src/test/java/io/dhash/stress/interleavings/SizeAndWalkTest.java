package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** G1 and G6: what the size and an iteration show while other threads have stopped at any step. */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("io.dhash.stress.Selection#engineSubjects")
@Tag("slow")
class SizeAndWalkTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Point LISTS_A_RANGE = new Point("a step", _ -> true).in("listRange");
  private static final List<Long> PINNED = List.of(1L, 2L, 3L, 4L);

  @Parameter Subject subject;

  /** In the first layout every table has the same seed, so a walk can stay with its ranges. */
  private Stage openFilled() {
    Stage stage = THEATRE.open(subject, Layout.of(subject).getFirst(), /* automatic= */ false);
    PINNED.forEach(key -> stage.map().put(key, key));
    return stage;
  }

  @Test
  void aKeyThatIsRemovedBeforeItsInsertHasReturnedDoesNotLowerTheSize() {
    Actor.State state = Actor.State.PAUSED;
    for (int steps = 0; state != Actor.State.DONE; steps++) {
      try (Stage stage = openFilled()) {
        stage.stepOnHeapToo();
        Specimen map = stage.map();
        Actor<Long> inserter = stage.call(() -> map.put(5, 50));
        state = inserter.advance(steps);
        Actor<Long> remover = stage.call(() -> map.remove(5));
        remover.advance(Integer.MAX_VALUE);

        assertThat(map.size()).as("after %d steps", steps).isBetween(4L, 5L);

        inserter.finish();
        assertThat(remover.canFinishAlone()).isTrue();
      }
    }
  }

  @Test
  void aWalkSeesEachKeyOnceWhereverAMoverHasStopped() {
    Actor.State state = Actor.State.PAUSED;
    for (int steps = 0; state != Actor.State.DONE; steps++) {
      try (Stage stage = openFilled()) {
        Actor<Void> mover = stage.task(stage.map()::rebuild);
        state = mover.advance(steps);

        assertThat(keysOf(stage.map()))
            .as("after %d steps", steps)
            .containsExactlyInAnyOrderElementsOf(PINNED);

        mover.finish();
      }
    }
  }

  /** A walk that followed a node into the new table would miss the nodes still in the old. */
  @Test
  void aWalkSeesEachKeyOnceWhereverItHasStoppedForARebuild() {
    for (int moverSteps : new int[] {40, 60, 80, Integer.MAX_VALUE}) {
      Actor.State state = Actor.State.PAUSED;
      for (int steps = 0; state != Actor.State.DONE; steps++) {
        try (Stage stage = openFilled()) {
          Specimen map = stage.map();
          Actor<List<Long>> walker = stage.call(() -> keysOf(map));
          state = walker.runTo(LISTS_A_RANGE).advance(steps);
          Actor<Void> mover = stage.task(map::rebuild);
          mover.advance(moverSteps);

          assertThat(walker.finish())
              .as("after %d steps", steps)
              .containsExactlyInAnyOrderElementsOf(PINNED);

          assertThat(mover.canFinishAlone()).isTrue();
        }
      }
    }
  }

  private static List<Long> keysOf(Specimen map) {
    List<Long> keys = new ArrayList<>();
    map.forEach((key, _) -> keys.add(key));
    return keys;
  }
}
