package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.TAKES_LOCK;
import static io.dhash.stress.seam.Probe.Access.CAS;
import static io.dhash.stress.seam.Probe.Access.LOAD_VOLATILE;
import static io.dhash.stress.seam.Probe.Access.STORE_RELEASE;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.LongHash;
import io.dhash.internal.dhash.DhashPoints;
import io.dhash.internal.dhash.DhashPoints.Node;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * G1, G2 and G7 while a relativistic table is resized. The first of two buckets has the chain 4, 3,
 * 2, 1, and an expansion parts the odd keys from the even. Every test ends with an audit.
 */
class RelativisticResizeTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Point READS_HEAD = Point.any(LOAD_VOLATILE).in("Nodes.link");
  private static final Point UNLOCKS = Point.any(STORE_RELEASE).in("Locks.unlock");
  private static final Point CUTS = Point.any(CAS).in("Expansion.unzip");
  private static final Point LINKS = Point.any(CAS).in("Writers.insert").in("Chains.setNext");

  private Stage stage;
  private Specimen map;
  private Actor<Void> resizer;

  @BeforeAll
  static void requireTheSubject() {
    assumeTrue(Selection.subjects().contains(Subject.LONG_RELATIVISTIC));
  }

  @BeforeEach
  void fillTheChain() {
    stage = THEATRE.open(Subject.LONG_RELATIVISTIC, Layout.INTERLEAVED, /* automatic= */ false);
    stage.pinLookups(); // A resize waits for no optimistic lookup.
    map = stage.map();
    LongStream.rangeClosed(1, 4).forEach(key -> map.put(key, 10 * key));
    resizer = stage.task(() -> map.rebuild(6, LongHash.FAST, 1));
  }

  @AfterEach
  void finishAndAudit() {
    try (var _ = stage) {
      resizer.finish();
      stage.audit();
    }
  }

  @Test
  void theFirstCutWaitsForTheReadersOfTheOldTable() {
    Actor<Long> reader = readerOn(4, 3);
    boolean finished = resizer.canFinishAlone();

    assertThat(reader.finish()).isEqualTo(30);
    assertThat(finished).isFalse();
    assertThat(map.stats().buckets()).isEqualTo(8);
  }

  @Test
  void aCutWaitsForTheReadersThatTheLastOneLeftInItsRun() {
    Node three = DhashPoints.nodeOf(map, 3);
    resizer.runTo(CUTS);
    Actor<Long> reader = stage.call(() -> map.get(2)).runTo(three.linkIsRead());
    resizer.canFinishAlone();

    assertThat(reader.finish()).isEqualTo(20);
  }

  /** The grace period of this pass is over before the removal makes 3 the front of the chain. */
  @Test
  void aCutWaitsForTheReadersThatARemovalLeftBeforeItsRun() {
    Node four = DhashPoints.nodeOf(map, 4);
    resizer.runPast(TAKES_LOCK).runPast(TAKES_LOCK).runTo(TAKES_LOCK);
    Actor<Long> reader = stage.call(() -> map.get(2)).runTo(four.linkIsRead());
    assertThat(map.remove(4)).isEqualTo(40);
    resizer.canFinishAlone();

    assertThat(reader.finish()).isEqualTo(20);
  }

  @Test
  void anInsertBeforeThePublicationIsInBothTables() {
    resizer.runPast(UNLOCKS);
    map.put(5, 50);
    assertThat(map.stats().buckets()).isEqualTo(2);
    assertThat(map.get(5)).isEqualTo(50);

    resizer.finish();
    assertThat(map.get(5)).isEqualTo(50);
  }

  @Test
  void theNewTableHasAnInsertThatAReaderOfTheOldOneHasSeen() {
    resizer.runPast(UNLOCKS);
    Actor<Long> early = stage.call(() -> map.get(5)).runTo(READS_HEAD);
    Actor<Long> writer = stage.call(() -> map.put(5, 50)).runPast(LINKS);
    assertThat(resizer.canFinishAlone()).isFalse();
    long first = early.finish();
    long second = map.get(5);
    writer.finish();

    assertThat(first == 50 && second == MISSING).as("the key came and went").isFalse();
    assertThat(map.get(5)).isEqualTo(50);
  }

  /** Each key in turn is the front of the chain, the first of its new bucket, or further back. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void writersGoOnInAZippedChain(long key) {
    Actor<Long> straggler = stage.call(() -> map.get(5)).runTo(READS_HEAD);
    assertThat(resizer.canFinishAlone()).isFalse();
    assertThat(stage.call(() -> map.put(5, 50)).finish()).isEqualTo(MISSING);
    assertThat(stage.call(() -> map.remove(key)).finish()).isEqualTo(10 * key);
    assertHoldsAllBut(key);
    assertThat(map.stats().longestChain()).isLessThanOrEqualTo(4);

    straggler.finish();
    resizer.finish();
    assertHoldsAllBut(key);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void writersKeepBothTablesRightDuringAShrink(long key) {
    resizer.finish();
    resizer = stage.task(() -> map.rebuild(0, LongHash.FAST, 1));
    resizer.runPast(UNLOCKS).runPast(UNLOCKS); // The odd keys' chain is in the new table.
    assertThat(stage.call(() -> map.put(5, 50)).finish()).isEqualTo(MISSING);
    assertThat(stage.call(() -> map.remove(key)).finish()).isEqualTo(10 * key);
    assertThat(map.stats().buckets()).isEqualTo(8);
    assertHoldsAllBut(key);

    resizer.finish();
    assertHoldsAllBut(key);
  }

  @Test
  void aShrinkWaitsForNoReader() {
    resizer.finish();
    Actor<Long> reader = readerOn(4, 2);
    stage.task(() -> map.rebuild(0, LongHash.FAST, 1)).finish();
    stage.reclaim();

    assertThat(reader.finish()).isEqualTo(20);
  }

  @Test
  void aWalkShowsANodeFromTheMomentThatItIsLinked() {
    Actor<Long> writer = stage.call(() -> map.put(5, 50)).runTo(LINKS);
    assertThat(map.asMap().keySet().stream()).doesNotContain(5L);
    writer.advance(1);
    assertThat(map.asMap().keySet().stream()).contains(5L);
    writer.finish();
  }

  private Actor<Long> readerOn(long passedKey, long soughtKey) {
    Node passed = DhashPoints.nodeOf(map, passedKey);
    return stage.call(() -> map.get(soughtKey)).runTo(passed.linkIsRead());
  }

  private void assertHoldsAllBut(long removed) {
    for (long key = 1; key <= 5; key++) {
      assertThat(map.get(key)).as("key %d", key).isEqualTo(key == removed ? MISSING : 10 * key);
    }
  }
}
