package io.dhash.stress.interleavings;

import static io.dhash.stress.interleavings.RecordScene.FIRST_VALUE;
import static io.dhash.stress.interleavings.RecordScene.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.RecordMap;
import io.dhash.stress.interleavings.RecordScene.Place;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Triple;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** G1 and G4: each kind of write of a record stops at each of its steps, as if it had died. */
@ParameterizedClass
@EnumSource
@Tag("slow")
class StoppedRecordWriterTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Triple WRITTEN = Triple.of(31);
  private static final int TALLY = 7;

  /** What other threads write while the writer has stopped. */
  private static final Triple OTHER = Triple.of(77);

  enum Write {
    /** A {@code putIfAbsent}, before which the key is removed. */
    INSERT,
    PUT,
    REPLACE,
    UPDATE,
    SET_FIELD,
    ADD_TO_FIELD,
    REMOVE;

    void run(RecordMap map) {
      MemorySegment struct = WRITTEN.toSegment();
      switch (this) {
        case INSERT -> map.putIfAbsent(KEY, struct);
        case PUT -> map.put(KEY, struct);
        case REPLACE -> map.replace(KEY, struct);
        case UPDATE -> map.update(KEY, copy -> incremented(Triple.in(copy)).writeTo(copy));
        case SET_FIELD -> map.setLong(KEY, map.field("tally"), TALLY);
        case ADD_TO_FIELD -> map.addLong(KEY, map.field("tally"), TALLY, 0);
        case REMOVE -> map.remove(KEY);
      }
    }

    Optional<Triple> after(Optional<Triple> before) {
      return switch (this) {
        case INSERT -> Optional.of(before.orElse(WRITTEN));
        case PUT -> Optional.of(WRITTEN);
        case REPLACE -> before.map(_ -> WRITTEN);
        case UPDATE -> before.map(Write::incremented);
        case SET_FIELD -> before.map(found -> found.withTally(TALLY));
        case ADD_TO_FIELD -> before.map(found -> found.withTally(found.tally() + TALLY));
        case REMOVE -> Optional.empty();
      };
    }

    private static Triple incremented(Triple found) {
      return Triple.of(found.decode() + 1).withTally(found.tally());
    }
  }

  /** What another thread does meanwhile. */
  enum Other {
    PUTS,
    ADDS_TO_FIELD,
    REMOVES,
    REMOVES_AND_INSERTS,
    REBUILDS;

    void run(RecordMap map) {
      switch (this) {
        case PUTS -> map.put(KEY, OTHER.toSegment());
        case ADDS_TO_FIELD -> Write.ADD_TO_FIELD.run(map);
        case REMOVES -> map.remove(KEY);
        case REMOVES_AND_INSERTS -> List.of(REMOVES, PUTS).forEach(part -> part.run(map));
        case REBUILDS -> map.rebuild();
      }
    }

    Optional<Triple> after(Optional<Triple> before) {
      return switch (this) {
        case PUTS, REMOVES_AND_INSERTS -> Optional.of(OTHER);
        case ADDS_TO_FIELD -> Write.ADD_TO_FIELD.after(before);
        case REMOVES -> Optional.empty();
        case REBUILDS -> before;
      };
    }
  }

  @Parameter Place place;

  @ParameterizedTest
  @EnumSource
  void readersAndARecoveryFindTheStateBeforeAndThenTheStateAfter(Write write) {
    try (RecordScene scene = open(write)) {
      List<Optional<Triple>> states = new ArrayList<>();
      boolean wasTornInNode = false;
      Actor<Void> writer = scene.stage.task(() -> write.run(scene.records));
      for (State progress = writer.advance(0); ; progress = writer.advance(1)) {
        Optional<Triple> state = scene.recovered();
        scene.require(state);
        wasTornInNode |= scene.isTornInNode();
        if (states.isEmpty() || !states.getLast().equals(state)) {
          states.add(state);
        }
        if (progress == State.DONE) {
          break;
        }
      }

      assertThat(states).isEqualTo(List.of(before(write), write.after(before(write))));
      if (List.of(Write.PUT, Write.REPLACE, Write.UPDATE).contains(write)) {
        assertThat(wasTornInNode).as("a stop in the middle of the copy").isTrue();
      }
      scene.audit();
    }
  }

  @ParameterizedTest
  @EnumSource
  void itBlocksNoWriterRemoverOrRebuild(Write write) {
    for (Other other : Other.values()) {
      int steps = 0;
      try {
        while (isOvertaken(write, steps, other)) {
          steps++;
        }
      } catch (AssertionError failure) {
        throw new AssertionError(
            "after %d steps, another %s: %s".formatted(steps, other, failure), failure);
      }
      assertThat(steps).as("places to stop").isGreaterThan(3);
    }
  }

  /** Returns false if the write was over after so many steps. */
  private boolean isOvertaken(Write write, int steps, Other other) {
    try (RecordScene scene = open(write)) {
      Actor<Void> writer = scene.stage.task(() -> write.run(scene.records));
      if (writer.advance(steps) == State.DONE) {
        return false;
      }
      Optional<Triple> found = scene.recovered();
      scene.stage.task(() -> other.run(scene.records)).finish();
      Optional<Triple> left = other.after(found);
      scene.require(left);

      writer.finish();
      boolean hadTakenEffect = !found.equals(before(write));
      Optional<Triple> last = hadTakenEffect ? left : write.after(left);
      assertThat(scene.recovered()).isIn(last, mayLeaveNoTrace(write, other) ? left : last);
      scene.require(scene.recovered());
      scene.audit();
      return true;
    }
  }

  /**
   * A remover may first help an insert to take effect. Any other write but a put may take effect
   * between a removal and an insert, when it finds no key.
   */
  private static boolean mayLeaveNoTrace(Write write, Other other) {
    return write == Write.INSERT
        ? other == Other.REMOVES
        : write != Write.PUT && other == Other.REMOVES_AND_INSERTS;
  }

  private RecordScene open(Write write) {
    RecordScene scene = new RecordScene(THEATRE, place);
    if (write == Write.INSERT) {
      scene.records.remove(KEY);
    }
    return scene;
  }

  private static Optional<Triple> before(Write write) {
    return write == Write.INSERT ? Optional.empty() : Optional.of(Triple.of(FIRST_VALUE));
  }
}
