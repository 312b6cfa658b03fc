package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.INSTALLS_DESCRIPTOR;
import static io.dhash.internal.dhash.DhashPoints.RESOLVES_DESCRIPTOR;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** G2 and G3: writers meet a rebuild that has reached some lanes and not others. */
class LanesTest extends DhashScene {
  /** Enough of them that, but for a user's hash, both lanes get some. */
  private static final long[] NEW_KEYS = LongStream.range(100, 132).toArray();

  @Test
  void keysThatAreAddedAheadOfTheMoverAndBehindItAllStay() {
    takeFirstNodeOut();
    for (int i = 0; i < NEW_KEYS.length; i++) {
      if (i == NEW_KEYS.length / 2 && layout != Layout.CUSTOM) {
        mover.runPast(BEGINS_REBUILD);
      }
      assertThat(map.put(NEW_KEYS[i], i)).isEqualTo(MISSING);
    }
    mover.finish();

    for (int i = 0; i < NEW_KEYS.length; i++) {
      assertThat(map.get(NEW_KEYS[i])).isEqualTo(i);
    }
  }

  @Test
  void aWriterFindsTheKeysThatAreLeftInAMovingLane() {
    takeFirstNodeOut();

    assertThat(map.replace(3, 31)).isEqualTo(30);
    assertThat(map.put(5, 51)).isEqualTo(50);
    assertThat(map.remove(1)).isEqualTo(10);
  }

  @Test
  void anInsertThatHasPassedItsGuardIsMovedWithItsLane() {
    takeFirstNodeOut();
    Actor<Long> inserter =
        stage.call(() -> LongStream.of(NEW_KEYS).filter(key -> map.put(key, 1) == MISSING).count());
    inserter.runPast(INSTALLS_DESCRIPTOR).runTo(RESOLVES_DESCRIPTOR);
    mover.finish();

    assertThat(inserter.finish()).isEqualTo(NEW_KEYS.length);
    assertThat(LongStream.of(NEW_KEYS).map(map::get)).containsOnly(1L);
  }
}
