package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.BytesMap;
import io.dhash.Codec;
import io.dhash.LongHash;
import io.dhash.internal.bytes.Mover;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.BytesSpecimen;
import io.dhash.stress.subject.Subject;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A handle's put and get stop at each of their steps in turn, while something else happens. The
 * other suites want the previous value from a put, and so never take its fast path.
 */
class ArrayFastPathTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final long FINGERPRINT = 3;
  private static final byte[] KEY = bytes(FINGERPRINT);

  /** The suites' encoding gives this key the same fingerprint. */
  private static final byte[] TWIN = bytes(4);

  private static final byte[] OLD = bytes(100);
  private static final byte[] NEW = bytes(200);
  private static final byte[] OTHER = bytes(300);

  @Test
  void aRemovalTakesTheOldValueOrTheNewAndLeavesTheOther() {
    byte[][] removed = new byte[1][];
    race(
        (_, map) -> removed[0] = map.getAndRemove(KEY),
        map -> {
          assertThat(removed[0]).isIn(OLD, NEW);
          assertThat(map.get(KEY)).isEqualTo(Arrays.equals(removed[0], OLD) ? NEW : null);
          assertThat(map.size()).isEqualTo(Arrays.equals(removed[0], OLD) ? 1 : 0);
        });
  }

  @Test
  void ofTwoWritesOneComesLast() {
    byte[][] replaced = new byte[1][];
    race(
        (_, map) -> replaced[0] = map.getAndPut(KEY, OTHER),
        map -> assertThat(map.get(KEY)).isEqualTo(Arrays.equals(replaced[0], OLD) ? NEW : OTHER));
  }

  @Test
  void aKeyThatJoinsTheFingerprintStays() {
    race(
        (_, map) -> map.put(TWIN, OTHER),
        map -> {
          assertThat(map.get(KEY)).isEqualTo(NEW);
          assertThat(map.get(TWIN)).isEqualTo(OTHER);
        });
  }

  @Test
  void aKeyThatTakesOverTheFingerprintStays() {
    race(
        (_, map) -> {
          map.remove(KEY);
          map.put(TWIN, OTHER);
        },
        map -> assertThat(map.get(TWIN)).isEqualTo(OTHER));
  }

  @Test
  void aMoveOfTheRecordLosesNoWrite() {
    race((_, map) -> Mover.move(map, FINGERPRINT), map -> assertThat(map.get(KEY)).isEqualTo(NEW));
  }

  @Test
  void theTableAndItsHintsAreReplaced() {
    race(
        (stage, map) -> {
          map.rebuild(12, LongHash.FAST, 1);
          stage.maintain();
        },
        map -> assertThat(map.get(KEY)).isEqualTo(NEW));
  }

  private static void race(BiConsumer<Stage, BytesMap> meanwhile, Consumer<BytesMap> check) {
    int steps = 0;
    while (race(meanwhile, check, steps)) {
      steps++;
    }
    assertThat(steps).as("places to stop").isGreaterThan(30);
  }

  /** Returns false if the handle was done by then. */
  private static boolean race(
      BiConsumer<Stage, BytesMap> meanwhile, Consumer<BytesMap> check, int steps) {
    try (Stage stage = THEATRE.open(Subject.BYTES_DHASH, Layout.SPREAD, /* automatic= */ false)) {
      BytesMap map = ((BytesSpecimen) stage.map()).map();
      map.rebuild(3, LongHash.FAST, 1);
      stage.maintain();
      map.put(KEY, OLD);
      Actor<Void> caller = stage.task(() -> writeAndRead(map));
      boolean stopped = caller.advance(steps) != Actor.State.DONE;
      meanwhile.accept(stage, map);
      stage.reclaim();
      caller.finish();
      check.accept(map);
      stage.audit();
      map.clear();
      stage.requireNoLeak();
      return stopped;
    }
  }

  /** A handle takes the fast path only after a call in the same epoch. */
  private static void writeAndRead(BytesMap map) {
    try (BytesMap.Handle handle = map.handle()) {
      handle.containsKey(KEY);
      handle.put(KEY, NEW);
      handle.containsKey(KEY);
      byte[] seen = new byte[Long.BYTES];
      if (handle.get(KEY, seen) >= 0) {
        assertThat(seen).isIn(NEW, OTHER);
      }
    }
  }

  private static byte[] bytes(long number) {
    return Codec.longs().encode(number);
  }
}
