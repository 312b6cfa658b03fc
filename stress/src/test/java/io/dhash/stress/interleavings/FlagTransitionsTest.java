package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.LEAVES_OLD_LIST;
import static io.dhash.internal.dhash.DhashPoints.RELINKS;
import static io.dhash.internal.dhash.DhashPoints.SETS_IN_HAZARD;
import static io.dhash.internal.dhash.DhashPoints.SETS_LOGIC_RM;
import static io.dhash.internal.dhash.DhashPoints.SWAPS_VALUE;
import static io.dhash.internal.dhash.DhashPoints.nodeOf;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.dhash.DhashPoints.Flags;
import io.dhash.stress.seam.Actor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * G1 and G3: each transition in the diagram of the flags in "DHASH: Dynamic Non-Blocking Hash
 * Tables". There a marked node enters the new list; here its mover retires it instead.
 */
class FlagTransitionsTest extends DhashScene {
  @Test
  void aMoveSetsInHazardAndClearsIt() {
    mover.runPast(SETS_IN_HAZARD);
    assertThat(first.flags()).isEqualTo(Flags.IN_HAZARD);
    assertThat(map.replace(1, 11)).isEqualTo(10);

    mover.runPast(RELINKS);
    assertThat(first.flags()).isEqualTo(Flags.CLEAN);
    assertThat(map.replace(1, 12)).isEqualTo(11);

    mover.finish();
    assertThat(map.get(1)).isEqualTo(12);
    assertThat(nodeOf(map, 1)).isEqualTo(first);
  }

  @Test
  void aRemovalSetsLogicRmAndRetiresTheNode() {
    Actor<Long> remover = stage.call(() -> map.remove(1)).runPast(SETS_LOGIC_RM);
    assertThat(first.flags()).isEqualTo(Flags.LOGIC_RM);
    assertThat(map.get(1)).isEqualTo(MISSING);

    assertThat(remover.finish()).isEqualTo(10);
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
  }

  @Test
  void aNodeWithLogicRmNeverGetsInHazard() {
    mover.runTo(SETS_IN_HAZARD);
    Actor<Long> remover = stage.call(() -> map.remove(1)).runPast(SETS_LOGIC_RM);
    mover.runPast(SETS_IN_HAZARD);
    assertThat(first.flags()).isEqualTo(Flags.LOGIC_RM);

    mover.finish();
    assertThat(remover.finish()).isEqualTo(10);
    assertThat(map.get(1)).isEqualTo(MISSING);
  }

  @Test
  void aNodeInHazardGetsLogicRmAndItsMoverRetiresIt() {
    takeFirstNodeOut();
    assertThat(map.remove(1)).isEqualTo(10);
    assertThat(first.flags()).isEqualTo(Flags.BOTH);

    mover.finish();
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
    assertThat(map.get(1)).isEqualTo(MISSING);
  }

  @Test
  void clearingInHazardDoesNotEraseAMarkThatCameFirst() {
    mover.runTo(RELINKS);
    map.remove(1);
    mover.runPast(RELINKS);

    assertThat(first.flags()).isEqualTo(Flags.BOTH);
  }

  @Test
  void aNodeMarkedJustBeforeItEntersTheNewListDoesNotStayThere() {
    mover.runPast(RELINKS).runTo(RELINKS);
    assertThat(map.remove(1)).isEqualTo(10);
    assertThat(first.flags()).isEqualTo(Flags.LOGIC_RM);

    mover.finish();
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
  }

  @Test
  void oneOfTwoRemovalsSucceedsThoughTheFlagsChangeBetweenThem() {
    Actor<Long> early = stage.call(() -> map.remove(1)).runTo(SWAPS_VALUE);
    takeFirstNodeOut();

    assertThat(map.remove(1)).isEqualTo(10);
    assertThat(early.finish()).isEqualTo(MISSING);
    assertThat(map.size()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDeadNodeIsMarkedBeforeItsKeyComesBack(boolean inHazard) {
    mover.runPast(inHazard ? LEAVES_OLD_LIST : BEGINS_REBUILD);
    Actor<Long> remover = stage.call(() -> map.remove(1)).runPast(SWAPS_VALUE);
    assertThat(stage.call(() -> map.putIfAbsent(1, 11)).finish()).isEqualTo(MISSING);

    // If the dead node entered the new list even for one step, it would hide the live one.
    while (mover.advance(1) != Actor.State.DONE) {
      assertThat(map.get(1)).isEqualTo(11);
    }
    assertThat(first.flags()).isEqualTo(Flags.RETIRED);
    assertThat(remover.finish()).isEqualTo(10);
  }
}
