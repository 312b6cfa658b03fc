package io.dhash.stress.progress;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.MapFullException;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** G5: what a thread that stops inside a call delays, and that all catches up when it goes on. */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("io.dhash.stress.Selection#engineSubjects")
class DelaysTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final List<Consumer<Specimen>> OPERATIONS =
      List.of(map -> map.get(1), map -> map.put(2, 2), map -> map.put(1, 9), map -> map.remove(1));

  private static final List<String> LOCKING_METHODS =
      List.of(
          "LazyList.insert",
          "LazyList.takeOut",
          "LazyList.attach",
          "Writers.insert",
          "Writers.remove",
          "Shrink.tryConcatenate");

  /** Enough for writers to start growing a table of four buckets by themselves. */
  private static final int MANY = 100;

  @Parameter Subject subject;

  @Test
  void anOperationDelaysTheReuseOfMemoryButNotGrowth() {
    for (Consumer<Specimen> operation : OPERATIONS) {
      atEachAccess(
          operation,
          (stage, victim) -> {
            Specimen map = stage.map();
            stage.task(() -> addMany(map)).finish();
            stage.maintain();
            if (subject == Subject.LONG_RELATIVISTIC) {
              assertThat(map.stats().isRebuilding()).as("an unzip that waits").isTrue();
            } else {
              assertThat(map.stats().buckets()).isGreaterThan(MANY);
            }

            stage.reclaim();
            long pending = map.stats().pendingBytes();
            retireSomething(map);
            stage.maintain();
            stage.maintain();
            assertThat(map.stats().pendingBytes()).isGreaterThan(pending);
            assertThat(map.stats().stalledThreads()).hasSize(1);
          });
    }
  }

  /** The old tables pile up behind it, and only so many may. */
  @Test
  void anOperationLetsThreeRebuildsOfOneSizePassAndDelaysTheNext() {
    for (Consumer<Specimen> operation : OPERATIONS) {
      atEachAccess(
          operation,
          (stage, victim) -> {
            for (int i = 0; i < 3; i++) {
              stage.task(stage.map()::rebuild).finish();
            }
            Actor<Void> next = stage.task(stage.map()::rebuild);
            assertThat(next.canFinishAlone()).isFalse();

            victim.finish();
            next.finish();
          });
    }
  }

  @Test
  void aMoverDelaysTheEndOfItsRebuildAndSoEveryLaterOne() {
    atEachAccess(
        Specimen::rebuild,
        (stage, mover) -> {
          Specimen map = stage.map();
          // Until it has claimed a lane, others can do all that is left.
          boolean hasWork =
              (mover.isInside("DhashRebuild.moveSome") && !mover.isInside("Table.begin"))
                  || mover.isInside("DhashRebuild.finish")
                  || mover.isInside("Resize.advance");
          long buckets = map.stats().buckets();
          Actor<Void> next = stage.task(map::rebuild);
          assertThat(next.canFinishAlone()).isNotEqualTo(hasWork);
          if (hasWork) {
            stage.task(() -> addMany(map)).finish();
            stage.maintain();
            assertThat(map.stats().isRebuilding()).isTrue();
            assertThat(map.stats().buckets()).isEqualTo(buckets);
          }

          assertThat(mover.canFinishAlone()).isTrue();
          assertThat(next.canFinishAlone()).isTrue();
        });
  }

  @Test
  void inAFullMapAnOperationKeepsRemovalsFromMakingRoom() {
    try (Stage stage = THEATRE.open(subject, Layout.SPREAD, /* automatic= */ true)) {
      Specimen map = stage.map();
      assertThatThrownBy(() -> LongStream.range(0, Stage.MAX_BYTES).forEach(k -> map.put(k, k)))
          .isInstanceOf(MapFullException.class);
      stage.pinLookups();
      Actor<Long> reader = stage.call(() -> map.get(1));
      reader.advance(0);
      map.remove(2);
      if (subject == Subject.LONG_FLAT) {
        assertThatThrownBy(() -> churn(map)).isInstanceOf(MapFullException.class);
      }

      assertThatThrownBy(() -> map.put(-1, 2)).isInstanceOf(MapFullException.class);
      assertThat(reader.finish()).isEqualTo(1);
      assertThat(map.put(-1, 2)).isEqualTo(MISSING);
    }
  }

  /** Stops a thread at each of its native accesses in turn, in a map of the keys 1 and 3. */
  private void atEachAccess(Consumer<Specimen> call, BiConsumer<Stage, Actor<?>> check) {
    for (int steps = 0, checks = 0; ; steps++) {
      try (Stage stage = THEATRE.open(subject, Layout.SPREAD, /* automatic= */ true)) {
        stage.pinLookups(); // An optimistic lookup delays nothing.
        stage.map().put(1, 1);
        stage.map().put(3, 3);
        stage.maintain();
        Actor<Void> victim = stage.task(() -> call.accept(stage.map()));
        if (victim.advance(steps) == State.DONE) {
          assertThat(checks).as("places to stop").isGreaterThan(1);
          return;
        }
        if (!mayHoldALock(victim)) {
          check.accept(stage, victim);
          checks++;
        }
        victim.finish();
        stage.maintain();
        stage.audit();
      } catch (AssertionError failure) {
        throw new AssertionError("stopped after " + steps + " accesses: " + failure, failure);
      }
    }
  }

  /** {@link LocksTest} has what such a thread delays. */
  private boolean mayHoldALock(Actor<?> victim) {
    return subject.takesLocks()
        && LOCKING_METHODS.stream().anyMatch(victim::isInside)
        && !victim.isInside("Locks.spin")
        && !victim.isInside("LazyList.seek");
  }

  private void retireSomething(Specimen map) {
    if (subject == Subject.LONG_FLAT) {
      // It retires whole tables, and nothing smaller.
      LongStream.range(2 * MANY, 6 * MANY).forEach(key -> map.put(key, key));
    } else {
      map.remove(3);
    }
  }

  /** FLAT needs no memory for new keys until it has used up the slots of two tables. */
  private static void churn(Specimen map) {
    for (long key = -2; key > -Stage.MAX_BYTES; key--) {
      map.put(key, key);
      map.remove(key);
    }
  }

  private static void addMany(Specimen map) {
    LongStream.range(MANY, 2 * MANY).forEach(key -> map.put(key, key));
  }
}
