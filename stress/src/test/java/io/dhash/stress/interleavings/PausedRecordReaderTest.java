package io.dhash.stress.interleavings;

import static io.dhash.stress.interleavings.RecordScene.FIRST_VALUE;
import static io.dhash.stress.interleavings.RecordScene.KEY;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.interleavings.RecordScene.Place;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Theatre;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * G1 and G7: a reader stops at each of its steps, and meanwhile the place that it is copying gets
 * other bytes. It must return a whole state that the key had during the call.
 */
@ParameterizedClass
@EnumSource
class PausedRecordReaderTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final long NEXT_VALUE = 31;

  /** What happens to the record while the reader is paused. */
  enum Fate {
    OVERWRITTEN,
    /** A writer has stopped in the middle of its copy into the node. */
    HALF_OVERWRITTEN,
    /** It is overwritten, and the backup that this displaces is filled for another key. */
    BACKUP_REUSED,
    REMOVED,
    /** It is removed, and other keys take the cells that no reader holds. */
    NODE_REUSED;

    boolean removes() {
      return compareTo(REMOVED) >= 0;
    }
  }

  @Parameter Place place;

  private long discarded;

  @ParameterizedTest
  @EnumSource
  void itGetsAWholeStateOfItsOwnKey(Fate fate) {
    // A cursor copies its records with get.
    for (RecordReader reader :
        List.of(RecordReader.GET, RecordReader.GET_ALL, RecordReader.FIELD)) {
      int steps = 0;
      try {
        while (interrupts(reader, steps, fate)) {
          steps++;
        }
      } catch (AssertionError failure) {
        throw new AssertionError(
            "%s after %d steps: %s".formatted(reader, steps, failure), failure);
      }
      assertThat(steps).as("places to stop").isGreaterThan(3);
    }
    if (fate == Fate.NODE_REUSED) {
      assertThat(discarded).as("lookups that have read freed or reused memory").isPositive();
    }
  }

  /** Returns false if the read was over after so many steps. */
  private boolean interrupts(RecordReader kind, int steps, Fate fate) {
    try (RecordScene scene = new RecordScene(THEATRE, place)) {
      Actor<Long> reader = scene.stage.call(() -> kind.read(scene.map, KEY));
      if (reader.advance(steps) == State.DONE) {
        assertThat(reader.finish()).isEqualTo(FIRST_VALUE);
        return false;
      }
      switch (fate) {
        case OVERWRITTEN -> scene.map.set(KEY, NEXT_VALUE);
        case HALF_OVERWRITTEN -> {
          scene.settle();
          scene.installer(NEXT_VALUE, 2);
        }
        case BACKUP_REUSED -> {
          scene.map.set(KEY, NEXT_VALUE);
          scene.map.set(1, 11);
        }
        case REMOVED -> scene.map.delete(KEY);
        case NODE_REUSED -> removeAndReuse(scene);
      }

      assertThat(reader.finish()).isIn(FIRST_VALUE, fate.removes() ? MISSING : NEXT_VALUE);
      discarded += scene.stage.checked().discardedLookups();
      scene.audit();
      return true;
    }
  }

  private static void removeAndReuse(RecordScene scene) {
    scene.settle();
    scene.map.delete(KEY);
    scene.stage.reclaim();
    scene.stage.reclaim();
    LongStream.of(-1, -2, -3).forEach(key -> scene.map.set(key, key));
  }
}
