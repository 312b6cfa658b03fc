package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.BEGINS_REBUILD;
import static io.dhash.internal.dhash.DhashPoints.SWAPS_VALUE;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A call is caught between the step that counts and the tidying that follows it. */
class LooseEndsTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** G1. */
  @Test
  void aRemovalThatHasTakenEffectIgnoresAHashThatRejectsItsKey() {
    AtomicBoolean rejecting = new AtomicBoolean();
    LongHash picky =
        (key, _) -> {
          if (key == 7 && rejecting.get()) {
            throw new IllegalArgumentException("not 7");
          }
          return key;
        };
    try (Stage stage = THEATRE.open(Subject.LONG_DHASH, Layout.SPREAD, /* automatic= */ false)) {
      Specimen map = stage.map();
      map.put(7, 70);
      Actor<Void> mover = stage.task(() -> map.rebuild(1, picky, 1)).runPast(BEGINS_REBUILD);
      rejecting.set(true);
      Actor<Long> remover = stage.call(() -> map.remove(7)).runPast(SWAPS_VALUE);
      mover.finish();

      assertThat(remover.finish()).isEqualTo(70);
    }
  }

  /** G8. The removal begins in the fast path, and tidies up under a hash that came later. */
  @Test
  void aHashThatIdlesTheHandleOfARemovalStrandsNoThreadRecord() {
    try (Stage stage = THEATRE.open(Subject.LONG_DHASH, Layout.SPREAD, /* automatic= */ false)) {
      Specimen map = stage.map();
      Specimen.Handle handle = map.handle();
      AtomicBoolean armed = new AtomicBoolean();
      LongHash idling =
          (key, _) -> {
            if (armed.getAndSet(false)) {
              handle.idle();
            }
            return key;
          };
      map.put(6, 60);
      map.put(7, 70);
      // A thread record's first removal takes the slow path, and may begin an epoch.
      Actor<Long> remover = stage.call(() -> handle.remove(6) + handle.get(7) + handle.remove(7));
      remover.runPast(SWAPS_VALUE).runPast(SWAPS_VALUE);
      assertThat(remover.isInside("DhashFastPath.remove")).isTrue();
      stage.task(() -> map.rebuild(1, idling, 1)).finish();
      armed.set(true);

      assertThat(remover.finish()).isEqualTo(200);
      assertThat(armed).isFalse();
      map.close();
      stage.requireFreed();
    }
  }
}
