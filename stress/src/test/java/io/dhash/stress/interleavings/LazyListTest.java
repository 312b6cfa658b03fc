package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.CLEARS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.FILLS_HAZARD_SLOT;
import static io.dhash.internal.dhash.DhashPoints.TAKES_LOCK;
import static io.dhash.stress.seam.Probe.Access.CAS;
import static io.dhash.stress.seam.Probe.Access.LOAD_VOLATILE;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Point;
import io.dhash.stress.subject.Subject;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.Arguments;

/** G1 to G3 and G6 for the lazy list: what its lack of revalidation and its locks could break. */
class LazyListTest extends DhashScene {
  private static final Point RELINKS = Point.any(CAS).in("LazyList.relink");
  private static final Point LEAVES_OLD_LIST = RELINKS.in("LazyList.detach");
  private static final Point PUBLISHES = RELINKS.in("LazyList.insert");
  private static final Point READS_GUARD =
      Point.any(LOAD_VOLATILE).in("LazyList.insert").outside("TaggedNodes.allocate");
  private static final Point LOCKS_NEW_PLACE = TAKES_LOCK.in("LazyList.attach");

  static Stream<Arguments> cases() {
    return casesOf(subject -> subject == Subject.LONG_DHASH_LAZY);
  }

  @Test
  void aLookupDoesNotFollowANodeIntoItsNewList() {
    Actor<Long> reader = stage.call(() -> map.get(5)).runTo(first.linkIsRead());
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(reader.finish()).isEqualTo(50);
  }

  @Test
  void aWriterDoesNotFollowANodeIntoItsNewList() {
    mover.runPast(BEGINS_REBUILD);
    Actor<Long> writer = stage.call(() -> map.putIfAbsent(5, 51)).runTo(first.linkIsRead());
    mover.runPast(CLEARS_HAZARD_SLOT);

    assertThat(writer.finish()).isEqualTo(50);
  }

  @Test
  void aLookupGoesOnFromRemovedNodes() {
    Actor<Long> reader = stage.call(() -> map.get(5)).runTo(first.linkIsRead());
    map.remove(1);
    map.remove(3);
    stage.reclaim();

    assertThat(reader.finish()).isEqualTo(50);
  }

  @Test
  void anInsertDuringARebuildChecksTheOldListAndTheHazardSlot() {
    mover.runPast(LEAVES_OLD_LIST);

    assertThat(map.putIfAbsent(1, 11)).isEqualTo(10);
    assertThat(map.putIfAbsent(5, 51)).isEqualTo(50);
  }

  @Test
  void aNodeThatIsRemovedInFlightStaysOutOfTheNewList() {
    mover.runPast(LEAVES_OLD_LIST);
    assertThat(map.remove(1)).isEqualTo(10);
    map.put(1, 11);
    mover.runTo(CLEARS_HAZARD_SLOT);

    assertThat(map.get(1)).isEqualTo(11);
  }

  @Test
  void aMarkThatComesAfterTheMoversCheckIsNotErased() {
    mover.runPast(LOCKS_NEW_PLACE);
    Actor<Long> remover = stage.call(() -> map.remove(1));
    assertThat(remover.canFinishAlone()).as("past the mover's lock").isFalse();
    mover.runTo(CLEARS_HAZARD_SLOT);

    assertThat(map.stats().longestChain()).isEqualTo(2);
    assertThat(remover.finish()).isEqualTo(10);
    assertThat(map.get(1)).isEqualTo(MISSING);
  }

  @Test
  void aMoverDoesNotTakeANodeThatWasRemovedUnderIt() {
    mover.runPast(FILLS_HAZARD_SLOT);
    assertThat(map.remove(1)).isEqualTo(10);
    mover.finish();

    assertThat(map.get(1)).isEqualTo(MISSING);
    assertThat(map.get(3)).isEqualTo(30);
  }

  @Test
  void anInsertDoesNotLandBehindARemovedNode() {
    Actor<Long> writer = stage.call(() -> map.put(2, 20)).runTo(TAKES_LOCK);
    map.remove(1);
    writer.finish();

    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void anInsertDoesNotLandInAnEmptyBucketThatTheMoverHasPassed() {
    map.clear();
    Actor<Long> writer = stage.call(() -> map.put(2, 20)).runTo(TAKES_LOCK);
    mover.finish();
    writer.finish();

    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void theMoverWaitsForAnInsertThatHasPassedTheGuard() {
    Actor<Long> writer = stage.call(() -> map.put(4, 40)).runPast(READS_GUARD);
    assertThat(mover.canFinishAlone()).isFalse();
    writer.finish();
    mover.finish();

    assertThat(map.get(4)).isEqualTo(40);
  }

  @Test
  void anInsertIntoTheNewTableWaitsForOneOfItsKeyInTheOld() {
    Actor<Long> early = stage.call(() -> map.putIfAbsent(4, 40)).runPast(READS_GUARD);
    mover.runPast(BEGINS_REBUILD);
    Actor<Long> late = stage.call(() -> map.putIfAbsent(4, 41));
    late.canFinishAlone();

    assertThat(early.finish()).isEqualTo(MISSING);
    assertThat(late.finish()).isEqualTo(40);
  }

  @Test
  void aWalkShowsANodeFromTheMomentThatItIsLinked() {
    Actor<Long> writer = stage.call(() -> map.put(4, 40)).runTo(PUBLISHES);
    assertThat(map.asMap().keySet().stream()).containsExactlyInAnyOrder(1L, 3L, 5L);
    assertThat(QuickWalks.count(map)).isEqualTo(3);
    writer.advance(1);
    assertThat(map.asMap().keySet().stream()).containsExactlyInAnyOrder(1L, 3L, 4L, 5L);
    assertThat(QuickWalks.count(map)).isEqualTo(4);
    writer.finish();
  }
}
