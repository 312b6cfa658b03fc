package io.dhash.stress.interleavings;

import static io.dhash.stress.interleavings.RecordScene.COPIES_INTO_NODE;
import static io.dhash.stress.interleavings.RecordScene.ENDS_INSTALL;
import static io.dhash.stress.interleavings.RecordScene.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.interleavings.RecordScene.Place;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.RecordSpecimen;
import io.dhash.stress.subject.Triple;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * G1, G7 and G8: an installer has copied some words of a record into its node, and others overtake
 * it. None of its later steps may show. Every test ends with an audit of the backups.
 */
@ParameterizedClass
@ValueSource(ints = {0, 1, 2, Triple.WORDS})
class RecordInstallerTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  @Parameter int wordsCopied;

  private RecordScene scene;
  private RecordSpecimen map;
  private Actor<Void> installer;

  @BeforeEach
  void stopAnInstaller() {
    scene = new RecordScene(THEATRE, Place.NODE);
    map = scene.map;
    installer = scene.installer(31, wordsCopied);
  }

  @AfterEach
  void audit() {
    try (var _ = scene) {
      scene.audit();
    }
  }

  @Test
  void itInstallsTheLatestStateThoughItsBackupNowHoldsAnotherKeys() {
    map.set(KEY, 32);
    map.set(1, 11);

    scene.requireThroughout(installer, holding(32));
    assertThat(map.get(1)).isEqualTo(11);
  }

  /** Two writes swap the backups twice, so that the node names the installer's backup again. */
  @Test
  void itNoticesAnotherStateInTheSameBackup() {
    map.set(KEY, 32);
    map.set(KEY, 33);

    scene.requireThroughout(installer, holding(33));
  }

  @Test
  void itIsOvertakenInEachOfItsRounds() {
    for (long value = 32; value < 36; value++) {
      map.set(KEY, value);
      installer.runPast(ENDS_INSTALL).runPast(COPIES_INTO_NODE);
      scene.require(holding(value));
    }

    scene.requireThroughout(installer, holding(35));
  }

  @Test
  void itLeavesTheBackupOfARemovedKeyToWhoeverTakesItNext() {
    map.delete(KEY);
    // A handle's thread record has no backup yet, and takes the one that the removal gave back.
    try (var handle = map.handle()) {
      handle.set(1, 11);
    }

    scene.requireThroughout(installer, Optional.empty());
    assertThat(map.get(1)).isEqualTo(11);
  }

  @Test
  void itGivesUpWhenAKeyIsOverwrittenAndThenRemoved() {
    map.set(KEY, 32);
    map.delete(KEY);

    scene.requireThroughout(installer, Optional.empty());
  }

  /** It goes on writing to the retired node, which its thread record keeps from being reused. */
  @Test
  void itDoesNotDisturbTheNodesOfLaterInserts() {
    long retired = scene.node();
    map.delete(KEY);
    scene.stage.reclaim();
    scene.stage.reclaim();
    LongStream.of(KEY, 2, 4).forEach(key -> map.set(key, 100 * key));
    assertThat(scene.node()).isNotEqualTo(retired);

    scene.requireThroughout(installer, holding(100 * KEY));
    assertThat(LongStream.of(2, 4).map(map::get)).containsExactly(200L, 400L);
  }

  @Test
  void itDoesNotDisturbTheInstallerOfTheKeysNextNode() {
    map.delete(KEY);
    map.set(KEY, 32);
    Actor<Void> next = scene.installer(33, 1);

    scene.requireThroughout(installer, holding(33));
    scene.requireThroughout(next, holding(33));
  }

  @Test
  void itFollowsItsNodeThroughARebuild() {
    scene.stage.task(map::rebuild).finish();
    map.set(KEY, 32);

    scene.requireThroughout(installer, holding(32));
  }

  private static Optional<Triple> holding(long value) {
    return Optional.of(Triple.of(value));
  }
}
