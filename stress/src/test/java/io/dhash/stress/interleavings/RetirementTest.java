package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.CLEARS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.FILLS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.SETS_IN_HAZARD;
import static io.dhash.internal.dhash.DhashPoints.SWAPS_VALUE;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.dhash.DhashPoints.Flags;
import io.dhash.stress.seam.Actor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** G7 and G8: a removal races with the move of its node, and reclamation with both. */
class RetirementTest extends DhashScene {
  @Test
  void aNodeWithBothFlagsIsNotRetiredByWhoeverUnlinksIt() {
    Actor<Long> remover = stage.call(() -> map.remove(1)).runTo(SWAPS_VALUE);
    mover.runPast(SETS_IN_HAZARD);
    assertThat(remover.finish()).isEqualTo(10);
    assertThat(first.flags()).isEqualTo(Flags.BOTH);

    mover.finish();
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
  }

  /** The reader begins an epoch after the retirement, so two more epochs are not enough. */
  @Test
  void aRetiredNodeOutlivesAReaderThatFindsItInTheHazardSlot() {
    mover.runTo(FILLS_HAZARD_SLOT);
    // Through a handle, or the node could wait in the thread record that the reader takes next.
    try (var handle = map.handle()) {
      handle.remove(1);
    }
    stage.reclaim();
    mover.runPast(FILLS_HAZARD_SLOT);
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
    Actor<Long> reader = stage.call(() -> map.get(1)).runTo(first.valueIsRead());

    mover.finish();
    reuseWhatIsFree();

    assertThat(reader.finish()).isEqualTo(MISSING);
  }

  @Test
  void aMoverWhoseNodeIsRemovedClearsItsHazardSlotAndGoesOn() {
    mover.runPast(FILLS_HAZARD_SLOT);
    map.remove(1);
    mover.runPast(CLEARS_HAZARD_SLOT).finish();
    stage.reclaim();

    assertThat(map.stats().pendingBytes()).isZero();
    assertThat(map.get(3)).isEqualTo(30);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNodeIsNotReusedUnderAReader(boolean throughHandle) {
    Actor<Long> reader = stage.call(() -> get(1, throughHandle)).runTo(first.valueIsRead());
    map.remove(1);
    reuseWhatIsFree();

    assertThat(reader.finish()).isEqualTo(MISSING);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOldTableIsNotFreedUnderAReader(boolean throughHandle) {
    Actor<Long> reader = stage.call(() -> get(5, throughHandle)).runTo(first.linkIsRead());
    mover.finish();
    reuseWhatIsFree();

    assertThat(reader.finish()).isEqualTo(50);
  }

  @Test
  void aHandleLetsGoOfTheFastPathOfATableThatIsFreed() {
    try (var handle = map.handle()) {
      assertThat(handle.put(1, 10)).isEqualTo(10);
      mover.finish();
      for (int epoch = 0; epoch < 6; epoch++) {
        // Unlike a reclamation, this leaves the handle online. Its first write in an epoch renews
        // the registration, and only the next takes the cached fast path.
        map.engine().reclaimer().tryAdvance();
        assertThat(handle.put(1, 10)).isEqualTo(10);
        assertThat(handle.put(3, 30)).isEqualTo(30);
      }
      stage.reclaim();
      assertThat(map.stats().pendingBytes()).isZero();
      assertThat(handle.put(1, 10)).isEqualTo(10);
      assertThat(handle.put(3, 30)).isEqualTo(30);
    }
  }

  private long get(long key, boolean throughHandle) {
    try (var handle = map.handle()) {
      return (throughHandle ? handle : map).get(key);
    }
  }

  private void reuseWhatIsFree() {
    stage.reclaim();
    stage.reclaim();
    map.put(2, 20);
    map.put(4, 40);
  }
}
