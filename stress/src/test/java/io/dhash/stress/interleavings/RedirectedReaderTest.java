package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.CLEARS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.ENTERS_LIST;
import static io.dhash.internal.dhash.DhashPoints.READS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.RELINKS;
import static io.dhash.internal.dhash.DhashPoints.SETS_LOGIC_RM;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Actor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** G2: a search stands on a node while that node moves, or looks just behind it. */
class RedirectedReaderTest extends DhashScene {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLookupDoesNotTakeTheNewLinkForTheEndOfItsList(boolean startsDuringRebuild) {
    if (startsDuringRebuild) {
      mover.runPast(BEGINS_REBUILD);
    }
    Actor<Long> reader = stage.call(() -> map.get(5)).runTo(first.linkIsRead());
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(reader.finish()).isEqualTo(50);
  }

  @Test
  void aLookupDoesNotFollowTheNodeIntoItsNewList() {
    mover.runPast(BEGINS_REBUILD);
    map.put(4, 40);
    Actor<Long> reader = stage.call(() -> map.get(3)).runTo(first.linkIsRead());
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(reader.finish()).isEqualTo(30);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWriterIsNotRedirectedEither(boolean startsDuringRebuild) {
    if (startsDuringRebuild) {
      mover.runPast(BEGINS_REBUILD);
    }
    Actor<Long> writer = stage.call(() -> map.replace(5, 51)).runTo(first.linkIsRead());
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(writer.finish()).isEqualTo(50);
  }

  /** A thread's first removal takes the slow path, and its second the fast path. */
  @Test
  void aRemovalDoesNotUnlinkBehindANodeThatIsInNoListYet() {
    Actor<Long> remover =
        stage.call(
            () -> {
              map.remove(5);
              return map.remove(2);
            });
    remover.runPast(SETS_LOGIC_RM).runTo(first.linkIsRead());
    mover.runPast(BEGINS_REBUILD);
    map.put(2, 20);
    mover.runPast(RELINKS);

    assertThat(remover.finish()).isEqualTo(20);
    assertThat(stage.call(() -> map.put(2, 21)).finish()).isEqualTo(MISSING);
  }

  @Test
  void aLookupDoesNotFollowARetiredNodeIntoTheAllocator() {
    Actor<Long> reader = stage.call(() -> map.get(5)).runTo(first.linkIsRead());
    map.remove(1);

    assertThat(reader.finish()).isEqualTo(50);
  }

  @Test
  void aNodeInNoListIsFoundInTheHazardSlot() {
    takeFirstNodeOut();

    assertThat(map.get(1)).isEqualTo(10);
    assertThat(map.putIfAbsent(1, 11)).isEqualTo(10);
  }

  @Test
  void aLookupChecksTheHazardSlotAfterTheOldList() {
    mover.runPast(BEGINS_REBUILD);
    Actor<Long> reader = stage.call(() -> map.get(1)).runTo(ENTERS_LIST);
    takeFirstNodeOut();

    assertThat(reader.finish()).isEqualTo(10);
  }

  @Test
  void aLookupThatMissesTheHazardSlotFindsTheNodeInTheNewList() {
    takeFirstNodeOut();
    Actor<Long> reader = stage.call(() -> map.get(1)).runTo(READS_HAZARD_SLOT);
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(reader.finish()).isEqualTo(10);
  }

  @Test
  void aLookupFollowsAKeyThroughTwoRebuilds() {
    Actor<Long> reader = stage.call(() -> map.get(5)).runTo(first.linkIsRead());
    mover.finish();
    map.rebuild();

    assertThat(reader.finish()).isEqualTo(50);
  }
}
