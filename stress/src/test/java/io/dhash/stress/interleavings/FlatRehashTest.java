package io.dhash.stress.interleavings;

import static io.dhash.stress.subject.Operations.MISSING;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Probe.Access;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The hazards of FLAT's rehash; the overview of its package states F1 to F6. A table of eight slots
 * has the keys 1 and 3, with the values 10 and 30, in its first two, and a mover has not started.
 */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("layouts")
class FlatRehashTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Point CAS = Point.any(Access.CAS);
  private static final Point FREEZES = CAS.in("Mover.tryFreeze").outside("Mover.deliver");
  private static final Point COPIES_VALUE = CAS.in("Mover.deliver").in("Slots.casWord");
  private static final Point CLAIMS_SLOT = CAS.in("Table.tryAdd").in("Slots.claim");
  private static final Point ADDS_VALUE = CAS.in("Table.tryAdd").in("Slots.casWord");

  /** With steps on the Java heap, a CAS takes two: the seam's, and that of its handle. */
  private static final Point AFTERWARDS = anyStep().outside("Memory.casVolatile");

  @Parameter Layout layout;

  private Stage stage;
  private Specimen map;
  private Actor<Void> mover;

  static Stream<Layout> layouts() {
    return Selection.subjects().contains(Subject.LONG_FLAT)
        ? Stream.of(Layout.COLLIDING, Layout.CUSTOM)
        : Stream.empty();
  }

  @BeforeEach
  void fillTheTable() {
    stage = THEATRE.open(Subject.LONG_FLAT, layout, /* automatic= */ false);
    stage.stepOnHeapToo();
    map = stage.map();
    map.rebuild(3, layout.hash(), 1);
    map.put(1, 10);
    map.put(3, 30);
    mover = stage.task(map::rebuild);
  }

  @AfterEach
  void finishAndAudit() {
    try (var _ = stage) {
      mover.finish();
      stage.audit();
    }
  }

  /** F3. */
  @Test
  void aLateCopyDoesNotBringBackARemovedKey() {
    mover.runTo(COPIES_VALUE);
    assertThat(map.remove(1)).isEqualTo(10);
    mover.finish();
    assertThat(entries()).containsExactly(entry(3L, 30L));
  }

  /** F3. */
  @Test
  void aLateCopyDoesNotUndoAWrite() {
    mover.runTo(COPIES_VALUE);
    assertThat(map.put(1, 11)).isEqualTo(10);
    mover.finish();
    assertThat(map.get(1)).isEqualTo(11);
  }

  /** A lookup asks the target first once the key's chunk is handed out. */
  @Test
  void aKeyIsFoundThoughTheMoverOfItsChunkHasStopped() {
    mover.runTo(FREEZES);
    assertThat(map.get(1)).isEqualTo(10);
    assertThat(map.get(3)).isEqualTo(30);
  }

  @Test
  void aWriteJustBeforeTheFreezeIsWhatMoves() {
    mover.runTo(FREEZES);
    assertThat(map.put(1, 11)).isEqualTo(10);
    mover.finish();
    assertThat(map.get(1)).isEqualTo(11);
  }

  /** F5. Only in a larger table does a new key leave the fast path permits to spend. */
  @Test
  void theFastPathAddsToTheTargetNoKeyThatTheSourceHas() {
    map.rebuild(1000, layout.hash(), 1);
    mover.runTo(FREEZES);
    assertThat(map.put(2, 20)).isEqualTo(MISSING);
    assertThat(map.put(1, 11)).isEqualTo(10);
    assertThat(map.putIfAbsent(3, 31)).isEqualTo(30);
  }

  /** F5. */
  @Test
  void aFrozenSlotIsReadFromItsDescriptorUntilAWriterHasMovedIt() {
    mover.runTo(FREEZES).runTo(AFTERWARDS);
    assertThat(map.get(1)).isEqualTo(10);
    assertThat(map.addAndGet(1, 1)).isEqualTo(11);
    assertThat(map.get(1)).isEqualTo(11);
  }

  @Test
  void aReaderDoesNotTakeTheNextValueInADescriptor() {
    mover.runTo(FREEZES).runTo(AFTERWARDS);
    Actor<Long> reader = stage.call(() -> map.get(1)).runTo(stepIn("Mover.descriptorOf"));
    mover.runTo(FREEZES).runTo(AFTERWARDS);
    assertThat(reader.finish()).isEqualTo(10);
  }

  /** F1. With another hash, the next key's home is elsewhere, and would give key 1 two slots. */
  @Test
  void aHelperDoesNotDeliverTheNextValueInADescriptor() {
    mover = stage.task(() -> map.rebuild(20, (key, _) -> key, 1)).runTo(FREEZES).runTo(AFTERWARDS);
    Actor<Long> helper = stage.call(() -> map.remove(1)).runTo(stepIn("Mover.tryHelp"));
    mover.runTo(FREEZES).runTo(AFTERWARDS);
    assertThat(helper.finish()).isEqualTo(10);
    mover.finish();
    map.rebuild(0, LongHash.FAST, 1);
    assertThat(entries()).containsExactly(entry(3L, 30L));
  }

  /** F2. */
  @Test
  void aSlotThatIsClaimedBehindTheMoverGetsNoValue() {
    Actor<Long> writer = stage.call(() -> map.put(2, 20)).runTo(CLAIMS_SLOT);
    mover.finish();
    assertThat(writer.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void aSlotThatWasClaimedInTimeIsSealed() {
    Actor<Long> writer = stage.call(() -> map.put(2, 20)).runTo(ADDS_VALUE);
    mover.finish();
    assertThat(writer.finish()).isEqualTo(MISSING);
    assertThat(map.get(2)).isEqualTo(20);
  }

  @Test
  void theSlotOfARemovedKeyIsSealed() {
    map.remove(1);
    Actor<Long> writer = stage.call(() -> map.put(1, 11)).runTo(ADDS_VALUE);
    mover.finish();
    assertThat(writer.finish()).isEqualTo(MISSING);
    assertThat(map.get(1)).isEqualTo(11);
  }

  @Test
  void aSlotThatIsClaimedLateDoesNotHideTheKeyInTheTarget() {
    Actor<Long> late = stage.call(() -> map.putIfAbsent(2, 21)).runTo(CLAIMS_SLOT);
    Actor<Long> writer = addInTarget(2);
    late.runTo(CLAIMS_SLOT).runTo(AFTERWARDS);
    assertThat(map.get(2)).isEqualTo(20);
    assertThat(map.replace(2, 22)).isEqualTo(20);
    assertThat(late.finish()).isEqualTo(22);
    writer.finish();
  }

  /** F5. */
  @Test
  void aSearchFromBeforeTheCloseDoesNotLetAWriterMoveOn() {
    Actor<Long> writer =
        stage.call(
            () -> {
              if (layout != Layout.CUSTOM) {
                // This leaves the thread without a permit, so the next key takes the slow path.
                map.put(4, 40);
              }
              return map.putIfAbsent(2, 21);
            });
    writer.runTo(stepIn("Table.find")).runTo(anyStep().outside("Table.find"));
    map.put(2, 20);
    mover.runTo(FREEZES);
    assertThat(writer.finish()).isEqualTo(20);
  }

  /** F5. */
  @Test
  void aPutOnceSlotsMoveFindsTheKeyThatIsStillInTheSource() {
    mover.runTo(FREEZES);
    assertThat(map.put(3, 31)).isEqualTo(30);
    assertThat(map.put(2, 20)).isEqualTo(MISSING);
    assertThat(map.putIfAbsent(2, 21)).isEqualTo(20);
  }

  @Test
  void aMissInTheSourceIsNoAnswer() {
    Actor<Long> writer = addInTarget(2);
    assertThat(map.get(2)).isEqualTo(20);
    writer.finish();
  }

  /** F4. */
  @Test
  void aTargetThatHasBecomeTooSmallIsAbandoned() {
    map.rebuild(100, layout.hash(), 1);
    mover = stage.task(() -> map.rebuild(0, layout.hash(), 1)).runTo(stepIn("Rehash.begin"));
    LongStream.range(100, 140).forEach(key -> map.put(key, key));
    mover.finish();
    assertThat(map.stats().buckets()).isGreaterThan(42);
    assertThat(entries()).hasSize(42);
  }

  /**
   * F4: writers that the size counter has not heard of have their slots in the target all the same.
   */
  @Test
  void keysThatAreStillUncountedAreReckonedWith() {
    map.rebuild(25, layout.hash(), 1); // From here, one rehash reaches the smallest table.
    List<Actor<Long>> writers =
        LongStream.range(100, 110)
            .mapToObj(key -> stage.call(() -> map.put(key, key)).runTo(ADDS_VALUE))
            .toList();
    mover = stage.task(() -> map.rebuild(0, layout.hash(), 1));
    beginMoving();
    writers.forEach(writer -> writer.runTo(AFTERWARDS));
    mover.finish();
    writers.forEach(Actor::finish);
    assertThat(entries()).hasSize(12);
  }

  /** F6. */
  @Test
  void aWalkThatBeginsDuringARehashSeesWhatOnlyTheTargetHas() {
    Actor<Long> writer = addInTarget(2);
    assertThat(entries()).containsOnly(entry(1L, 10L), entry(2L, 20L), entry(3L, 30L));
    writer.finish();
  }

  @Test
  void keyZeroDoesNotGetTheValueOfWhoeverClaimsItsSlot() {
    for (int steps = 0; steps < 20; steps++) {
      map.clear();
      map.rebuild();
      Actor<Long> reader = stage.call(() -> map.get(0));
      reader.advance(steps);
      map.put(1, 10);
      assertThat(reader.finish()).isEqualTo(MISSING);
    }
  }

  /** Leaves the source closed and untouched, its fast path open, and a key in the target alone. */
  private Actor<Long> addInTarget(long key) {
    beginMoving();
    return stage.call(() -> map.put(key, 10 * key)).runTo(ADDS_VALUE).runTo(AFTERWARDS);
  }

  private void beginMoving() {
    mover.runTo(stepIn("Rehash.settle")).runTo(anyStep().outside("Rehash.settle"));
  }

  private static Point anyStep() {
    return new Point("a step", _ -> true);
  }

  private static Point stepIn(String method) {
    return anyStep().in(method);
  }

  private List<Map.Entry<Long, Long>> entries() {
    List<Map.Entry<Long, Long>> entries = new ArrayList<>();
    map.forEach((key, value) -> entries.add(entry(key, value)));
    return entries;
  }
}
