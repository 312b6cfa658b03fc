package io.dhash.stress.model;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G9: wherever a close falls in a call, the call is right or throws, touches no unmapped memory,
 * and the memory is freed once. A full run also stops the close at each of its own steps.
 */
class ClosingTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** More than a close takes when it waits for nobody. */
  private static final int CLOSE_STEPS = Selection.isFull() ? 60 : 1;

  private static final List<Consumer<Specimen>> CALLS =
      List.of(
          map -> assertThat(map.get(1)).isEqualTo(10),
          map -> assertThat(map.getAll(new long[] {1}, new long[1])).isEqualTo(1),
          map -> assertThat(map.put(2, 20)).isEqualTo(MISSING),
          map -> {
            try (var handle = map.handle()) {
              assertThat(handle.get(1)).isEqualTo(10);
              assertThat(handle.get(2)).isEqualTo(MISSING);
              assertThat(handle.put(1, 11)).isEqualTo(10);
              assertThat(handle.remove(1)).isEqualTo(11);
            }
          },
          Specimen::rebuild);

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void aCloseIsSafeAtEveryStepOfACall(Subject subject) {
    for (Consumer<Specimen> call : CALLS) {
      for (int closeSteps = 0; closeSteps < CLOSE_STEPS; closeSteps++) {
        int callSteps = 0;
        while (interrupts(subject, call, callSteps, closeSteps)) {
          callSteps++;
        }
        assertThat(callSteps).as("places to stop").isGreaterThan(3);
      }
    }
  }

  /** With 0 {@code closeSteps} the close runs to its end. False if the call was over by then. */
  private static boolean interrupts(
      Subject subject, Consumer<Specimen> call, int callSteps, int closeSteps) {
    try (Stage stage = THEATRE.open(subject, Layout.COLLIDING, /* automatic= */ false)) {
      Specimen map = stage.map();
      map.put(1, 10);
      stage.stepOnHeapToo();
      Actor<Void> caller = stage.task(() -> callUnlessClosed(call, map));
      Actor<Void> closer = stage.task(map::close);
      boolean underWay = caller.advance(callSteps) != State.DONE;
      if (closeSteps == 0) {
        assertThat(closer.canFinishAlone()).isTrue();
      } else {
        closer.advance(closeSteps);
      }
      assertThat(caller.canFinishAlone()).isTrue();
      assertThat(closer.canFinishAlone()).isTrue();
      stage.requireFreed();
      return underWay;
    } catch (AssertionError failure) {
      throw new AssertionError(
          "call %d after %d steps, close after %d: %s"
              .formatted(CALLS.indexOf(call), callSteps, closeSteps, failure),
          failure);
    }
  }

  private static void callUnlessClosed(Consumer<Specimen> call, Specimen map) {
    try {
      call.accept(map);
    } catch (IllegalStateException closed) {
      assertThat(closed).hasMessageContaining("closed");
    }
  }
}
