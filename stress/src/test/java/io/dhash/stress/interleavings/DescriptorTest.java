package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.HELPS_TO_RESOLVE;
import static io.dhash.internal.dhash.DhashPoints.INSTALLS_DESCRIPTOR;
import static io.dhash.internal.dhash.DhashPoints.READS_GUARD;
import static io.dhash.internal.dhash.DhashPoints.RESOLVES_DESCRIPTOR;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.internal.dhash.DhashPoints;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Point;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** G1 and G3: an insert against the start of a rebuild, in both orders, and against its helpers. */
class DescriptorTest extends DhashScene {
  @Test
  void aLookupReadsPastAnUndecidedInsertAndLeavesItSo() {
    Actor<Long> inserter = stage.call(() -> map.put(2, 20)).runTo(RESOLVES_DESCRIPTOR);

    assertThat(map.get(3)).isEqualTo(30);
    assertThat(map.get(2)).isEqualTo(MISSING);
    assertThat(inserter.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void aWalkSkipsAnUndecidedInsert() {
    Actor<Long> inserter = stage.call(() -> map.putIfAbsent(2, 20)).runTo(INSTALLS_DESCRIPTOR);
    map.put(2, 21);

    assertThat(map.asMap().values()).containsExactlyInAnyOrder(10L, 21L, 30L, 50L);
    assertThat(QuickWalks.count(map)).isEqualTo(4);
    assertThat(inserter.finish()).isEqualTo(21);
  }

  @Test
  void aWriterCompletesAnInsertAndItsOwnerLearnsOfIt() {
    Actor<Long> inserter = stage.call(() -> map.putIfAbsent(2, 20)).runTo(READS_GUARD);

    assertThat(stage.call(() -> map.putIfAbsent(2, 21)).finish()).isEqualTo(20);
    mover.finish();
    assertThat(inserter.finish()).isEqualTo(MISSING);
  }

  /** The owner has read that no rebuild has begun, and would now put the key in the old table. */
  @Test
  void anInsertIntoTheNewTableFirstDecidesTheOneInTheOld() {
    Actor<Long> inserter = stage.call(() -> map.putIfAbsent(2, 20)).runTo(RESOLVES_DESCRIPTOR);
    mover.runPast(BEGINS_REBUILD);

    assertThat(stage.call(() -> map.putIfAbsent(2, 21)).finish()).isEqualTo(MISSING);
    assertThat(inserter.finish()).isEqualTo(21);
  }

  @Test
  void theMoverDecidesAnInsertThatItMeets() {
    Actor<Long> inserter = stage.call(() -> map.put(2, 20)).runTo(RESOLVES_DESCRIPTOR);
    mover.finish();

    assertThat(inserter.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  /** The head of an empty bucket is the same after its move, so only the guard can tell. */
  @Test
  void aLateInsertDoesNotLandInABucketThatHasMoved() {
    map.clear();
    Actor<Long> inserter = stage.call(() -> map.put(2, 20)).runTo(INSTALLS_DESCRIPTOR);
    mover.finish();

    assertThat(inserter.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  /** Were the inserter to end there, a helper would read the guard of a table that is gone. */
  @Test
  void aFastPathThatWasCarriedIntoTheNewTableInstallsNothingThere() {
    AtomicBoolean ready = new AtomicBoolean();
    Actor<Long> inserter =
        stage.call(
            () -> {
              for (long key = 6; !DhashPoints.mayInsertByFastPath(map); key++) {
                map.put(key, key);
              }
              ready.set(true);
              return map.put(2, 20);
            });
    inserter
        .runTo(new Point("its last put", _ -> ready.get()))
        .runTo(first.linkIsRead().outside("DhashFastPath.get"));
    mover.finish();

    // The put then starts again in LongCalls, where it may take the new table's fast path.
    Point installs = INSTALLS_DESCRIPTOR.in("DhashFastPath.put").outside("LongCalls.put");
    assertThatThrownBy(() -> inserter.runTo(installs)).isInstanceOf(Point.NotReached.class);
    assertThat(map.get(2)).isEqualTo(20);
  }

  /** Node 1 names node 3 before and after, so only the generation tells the two links apart. */
  @Test
  void aCasPreparedInTheOldTableFailsInTheNew() {
    Actor<Long> inserter = stage.call(() -> map.put(2, 20)).runTo(INSTALLS_DESCRIPTOR);
    mover.finish();
    inserter.runPast(INSTALLS_DESCRIPTOR).runTo(INSTALLS_DESCRIPTOR);

    assertThat(inserter.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void aSlowHelperDoesNotResolveTheDescriptorsNextInsert() {
    Actor<Long> owner =
        stage.call(
            () -> {
              map.put(2, 20);
              map.remove(2);
              return map.put(2, 21);
            });
    owner.runTo(RESOLVES_DESCRIPTOR);
    Actor<Long> helper = stage.call(() -> map.put(5, 51)).runTo(HELPS_TO_RESOLVE);
    owner.runPast(RESOLVES_DESCRIPTOR).runTo(RESOLVES_DESCRIPTOR);

    assertThat(helper.finish()).isEqualTo(50);
    assertThat(owner.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(21);
  }
}
