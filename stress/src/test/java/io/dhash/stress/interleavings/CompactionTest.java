package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.BytesMap;
import io.dhash.Codec;
import io.dhash.internal.bytes.Mover;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.BytesSpecimen;
import io.dhash.stress.subject.Subject;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A large record is moved while a call uses it. Each stops at each of its steps in turn. */
class CompactionTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final long FINGERPRINT = 1;
  private static final byte[] KEY = Codec.longs().encode(FINGERPRINT);

  /** One full piece, and one that shares the size class of the record. */
  private static final byte[] VALUE = new byte[16_360];

  static {
    Arrays.fill(VALUE, (byte) 7);
  }

  @Test
  void aWriteThatRequiresTheVersionSucceeds() {
    race(
        (map, version) -> {
          assertThat(map.replaceIfVersion(KEY, version, KEY)).isPositive();
          assertThat(map.get(KEY)).isEqualTo(KEY);
        });
  }

  @Test
  void aRemovalThatRequiresTheVersionSucceeds() {
    race(
        (map, version) -> {
          assertThat(map.removeIfVersion(KEY, version)).isTrue();
          assertThat(map.containsKey(KEY)).isFalse();
        });
  }

  @Test
  void aReadSeesTheSameValueAndVersion() {
    race(
        (map, version) -> {
          assertThat(map.version(KEY)).isEqualTo(version);
          assertThat(map.get(KEY)).isEqualTo(VALUE);
        });
  }

  private static void race(BiConsumer<BytesMap, Long> call) {
    for (boolean moverStops : new boolean[] {false, true}) {
      int steps = 0;
      while (race(call, moverStops, steps)) {
        steps++;
      }
      assertThat(steps).as("places to stop").isGreaterThan(10);
    }
  }

  /** Returns false if the thread that stops was done by then. */
  private static boolean race(BiConsumer<BytesMap, Long> call, boolean moverStops, int steps) {
    try (Stage stage = THEATRE.open(Subject.BYTES_DHASH, Layout.SPREAD, /* automatic= */ false)) {
      BytesMap map = ((BytesSpecimen) stage.map()).map();
      long version = map.put(KEY, VALUE);
      Actor<Void> caller = stage.task(() -> call.accept(map, version));
      Actor<Void> mover = stage.task(() -> Mover.move(map, FINGERPRINT));
      Actor<Void> first = moverStops ? mover : caller;
      boolean stopped = first.advance(steps) != Actor.State.DONE;
      (moverStops ? caller : mover).finish();
      stage.reclaim();
      first.finish();
      stage.audit();
      return stopped;
    }
  }
}
