package io.dhash.stress.interleavings;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.dhash.LongHash;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Seam;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G1, G5, G7 and G9: an optimistic lookup stops at each of its steps, and meanwhile its memory goes
 * through each {@link Upheaval}. It must delay none of them, and use nothing that it reads there.
 * The map has one chain of the keys 1, 3 and 5, with the values 10, 30 and 50.
 */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("subjects")
@Tag("slow")
class OptimisticLookupTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** A hit in the middle of the chain, whichever way the engine orders it, and a miss. */
  private static final List<Long> KEYS = List.of(3L, 4L);

  /** Stands for the exception of a closed map. */
  private static final long REFUSED = 0;

  /** In place of a number of the mover's steps: there is no rebuild. */
  private static final int AT_REST = -1;

  @Parameter Subject subject;

  private long discarded;

  static Stream<Subject> subjects() {
    return Selection.subjects().stream().filter(Subject::looksUpOptimistically);
  }

  @ParameterizedTest
  @EnumSource
  void atRest(Upheaval upheaval) {
    for (long key : KEYS) {
      atEachStep(upheaval, key, AT_REST, /* throughHandle= */ false);
      atEachStep(upheaval, key, AT_REST, /* throughHandle= */ true);
    }
    requireStaleReads(upheaval);
  }

  @ParameterizedTest
  @EnumSource
  void duringARebuild(Upheaval upheaval) {
    assumeFalse(Selection.skipsEngineTests(subject), "left to a full run");
    for (long key : KEYS) {
      for (int moverSteps : phasesOfARebuild(key)) {
        atEachStep(upheaval, key, moverSteps, /* throughHandle= */ false);
      }
    }
    requireStaleReads(upheaval);
  }

  /** Without such reads the test would show nothing. FLAT has no nodes, and reuses no slot. */
  private void requireStaleReads(Upheaval upheaval) {
    if (subject != Subject.LONG_FLAT || upheaval.compareTo(Upheaval.TABLE_FREED) >= 0) {
      assertThat(discarded).as("lookups that have read freed or reused memory").isPositive();
    }
  }

  /** The mover's steps after which an optimistic lookup answers by a way that it had not taken. */
  private List<Integer> phasesOfARebuild(long key) {
    List<Integer> phases = new ArrayList<>();
    try (Stage stage = open()) {
      LongEngine engine = stage.map().engine();
      Set<List<Object>> ways = new HashSet<>();
      Actor<Void> mover = mover(stage);
      for (int steps = 0; mover.advance(steps == 0 ? 0 : 1) != State.DONE; steps++) {
        List<Object> way = new ArrayList<>();
        way.add(engine.fastPathIfAny());
        try (var _ = Seam.attach((_, address, _) -> way.add(address))) {
          if (engine.getOptimistically(key, engine.validator, engine.validator.stamp())
                  != FastPath.FALLBACK
              && ways.add(way)) {
            phases.add(steps);
          }
        }
      }
    }
    assertThat(phases).as("phases of a rebuild").hasSizeGreaterThan(1);
    return phases;
  }

  private void atEachStep(Upheaval upheaval, long key, int moverSteps, boolean throughHandle) {
    int steps = 0;
    try {
      while (interrupts(upheaval, key, moverSteps, throughHandle, steps)) {
        steps++;
      }
    } catch (AssertionError failure) {
      throw new AssertionError(
          "key %d after %d steps, mover after %d, %s: %s"
              .formatted(key, steps, moverSteps, throughHandle ? "handle" : "plain", failure),
          failure);
    }
    assertThat(steps).as("places to stop").isGreaterThan(3);
  }

  /** Returns false if the lookup was over after so many steps. */
  private boolean interrupts(
      Upheaval upheaval, long key, int moverSteps, boolean throughHandle, int steps) {
    try (Stage stage = open()) {
      Specimen map = stage.map();
      Actor<Void> mover = moverSteps == AT_REST ? stage.task(() -> {}) : mover(stage);
      mover.advance(moverSteps);
      Actor<Long> reader =
          throughHandle ? admittedReader(stage, key) : stage.call(() -> get(map, key));
      if (reader.advance(steps) == State.DONE) {
        assertThat(stage.checked().optimisticAnswers()).isPositive();
        return false;
      }
      assertThat(mover.canFinishAlone()).as("a rebuild passes the lookup").isTrue();
      List<Runnable> closers = upheaval.cause(stage, subject, layout(), key);
      try {
        assertThat(reader.finish()).isIn(allowedAnswers(upheaval, key));
      } finally {
        closers.forEach(Runnable::run);
      }
      discarded += stage.checked().discardedLookups();
      if (!upheaval.closes()) {
        stage.audit();
      }
      return true;
    }
  }

  private static List<Long> allowedAnswers(Upheaval upheaval, long key) {
    long before = key % 2 == 1 ? 10 * key : MISSING;
    if (upheaval.closes()) {
      return List.of(before, REFUSED);
    }
    return upheaval == Upheaval.ALL_NODES_REUSED ? List.of(before, MISSING) : List.of(before);
  }

  /** A handle's first lookup admits it, and only later ones validate against its registration. */
  private static Actor<Long> admittedReader(Stage stage, long key) {
    Specimen.Handle handle = stage.map().handle();
    AtomicBoolean admitted = new AtomicBoolean();
    Actor<Long> reader =
        stage.call(
            () -> {
              handle.get(key);
              admitted.set(true);
              return get(handle, key);
            });
    return reader.runTo(new Point("its second lookup", _ -> admitted.get()));
  }

  private static long get(Operations map, long key) {
    try {
      return map.get(key);
    } catch (IllegalStateException closed) {
      assertThat(closed).hasMessage("the map is closed");
      return REFUSED;
    }
  }

  private Stage open() {
    Stage stage = THEATRE.open(subject, layout(), /* automatic= */ false);
    // The last key stays and keeps the slab in use, so that its cells are reused one by one.
    LongStream.of(1, 3, 5, Layout.KEYS + 1).forEach(key -> stage.map().put(key, 10 * key));
    stage.stepOnHeapToo();
    return stage;
  }

  private Layout layout() {
    return Layout.of(subject).getFirst();
  }

  private static Actor<Void> mover(Stage stage) {
    return stage.task(() -> stage.map().rebuild(6, LongHash.FAST, 1));
  }
}
