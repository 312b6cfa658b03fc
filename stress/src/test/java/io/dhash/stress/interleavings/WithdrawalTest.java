package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.reclaim.ReclaimInsider;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G5, G7, G8 and G9: a handle's owner makes a call at each step of the handle's withdrawal. The
 * checking mode sees to it that a thread record has one holder, and that nothing is freed or reused
 * under a call. Each run ends with the check that the record, or the region, does get freed.
 */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("subjects")
@Tag("slow")
class WithdrawalTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** A writer withdraws handles after 16 retirements. Searching its stack before then is slow. */
  private static final int QUIET_RETIREMENTS = 14;

  private static final int RETIREMENTS = 20;

  /** Who finds the handle in the way. */
  enum Requester {
    GRACE_PERIOD,
    WRITER,
    CLOSE
  }

  @Parameter Subject subject;

  /** All engines share the protocol. FLAT's writers retire nothing, and so withdraw nobody. */
  static Stream<Subject> subjects() {
    return Selection.subjects().stream()
        .filter(it -> Selection.isFull() ? it != Subject.LONG_FLAT : it == Subject.LONG_DHASH);
  }

  @ParameterizedTest
  @EnumSource
  void aHandleBetweenCallsIsWithdrawn(Requester kind) {
    try (Scene scene = new Scene()) {
      scene.requester(kind).finish();

      assertThat(ReclaimInsider.heldRecords(scene.reclaimer)).isZero();
      scene.finish();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCallBeginsAtEachStepOfAWithdrawal(Requester kind) {
    forAllStepCounts(
        scene -> {
          Actor<Void> requester = scene.requesterAtItsRequest(kind);
          scene.advanceInWithdrawal(requester, scene.outer);
          scene.advanceInCall(scene.inner);
          scene.finishAndReuse(requester);
        });
  }

  @ParameterizedTest
  @EnumSource
  void aWithdrawalBeginsAtEachStepOfACall(Requester kind) {
    forAllStepCounts(
        scene -> {
          scene.advanceInCall(scene.outer);
          scene.advanceInWithdrawal(scene.requesterAtItsRequest(kind), scene.inner);
        });
  }

  /** They share one request, and exactly one of them frees the record. */
  @ParameterizedTest
  @EnumSource(names = {"GRACE_PERIOD", "CLOSE"})
  void twoRequestersMeetAtEachPairOfSteps(Requester second) {
    forAllStepCounts(
        scene -> {
          Actor<Void> first = scene.requesterAtItsRequest(Requester.GRACE_PERIOD);
          scene.advanceInWithdrawal(first, scene.outer);
          Actor<Void> other = scene.requesterAtItsRequest(second);
          scene.advanceInWithdrawal(other, scene.inner);
          assertThat(first.canFinishAlone()).isTrue();
          assertThat(other.canFinishAlone()).isTrue();

          assertThat(ReclaimInsider.heldRecords(scene.reclaimer)).isZero();
        });
  }

  /** After one call the handle is offline, and after two it is online again. */
  @ParameterizedTest
  @CsvSource({"GRACE_PERIOD, 0", "GRACE_PERIOD, 2", "CLOSE, 0", "CLOSE, 1", "CLOSE, 2"})
  void aStalledRequesterDoesNotTakeALaterRequestForItsOwn(Requester second, int callsMeanwhile) {
    forAllStepCounts(
        scene -> {
          Actor<Void> stalled = scene.requesterAtItsRequest(Requester.GRACE_PERIOD);
          scene.advanceInWithdrawal(stalled, scene.outer);
          for (int i = 0; i < callsMeanwhile; i++) {
            scene.finishCall();
          }
          // A close refuses a call that begins later, and any other requester spares an earlier
          // one.
          Actor<Void> other =
              second == Requester.CLOSE ? null : scene.requesterAtItsRequest(second);
          scene.advanceInCall(scene.inner);
          other = other != null ? other : scene.requesterAtItsRequest(second);
          other.reaches(anyStep().outside("Registration.request"));
          assertThat(stalled.canFinishAlone()).isTrue();
          scene.finishAndReuse(other);
        });
  }

  /** Runs a schedule with each pair of counts, until the threads have no further steps to take. */
  private void forAllStepCounts(Consumer<Scene> schedule) {
    int runs = 0;
    Count outer = new Count();
    do {
      Count inner = new Count();
      do {
        try (Scene scene = new Scene(outer, inner)) {
          schedule.accept(scene);
          scene.finish();
        } catch (AssertionError failure) {
          throw new AssertionError(
              "after %d and %d steps: %s".formatted(outer.steps, inner.steps, failure), failure);
        }
        runs++;
      } while (inner.next());
    } while (outer.next());
    assertThat(runs).as("schedules").isGreaterThan(8);
  }

  private static Point anyStep() {
    return new Point("any step", _ -> true);
  }

  /** How many steps a thread takes in this run, and whether it could have taken more. */
  private static final class Count {
    int steps;
    boolean hasMore;

    boolean next() {
      steps++;
      return hasMore;
    }
  }

  /** A chain of the keys 1 and 3, and an owner who has overwritten 3 once and will do so again. */
  private final class Scene implements AutoCloseable {
    final Stage stage =
        THEATRE.open(subject, Layout.of(subject).getFirst(), /* automatic= */ false);
    final Specimen map = stage.map();
    final Reclaimer reclaimer = map.engine().reclaimer();
    final Count outer;
    final Count inner;

    private final List<Actor<Void>> requesters = new ArrayList<>();
    private final Actor<Void> owner;
    private int calls;
    private boolean lastCall;

    Scene() {
      this(new Count(), new Count());
    }

    Scene(Count outer, Count inner) {
      this.outer = outer;
      this.inner = inner;
      map.put(1, 10);
      map.put(3, 0);
      Specimen.Handle handle = map.handle();
      owner = stage.task(() -> unlessClosed(() -> overwrite(handle)));
      stage.stepOnHeapToo();
      finishCall();
    }

    /** It never closes the handle, nor calls {@code idle}. */
    private void overwrite(Specimen.Handle handle) {
      while (!lastCall) {
        assertThat(handle.put(3, calls + 1)).isEqualTo(calls);
        calls++;
        Actor.betweenCalls();
      }
    }

    void finishCall() {
      int before = calls;
      owner.reaches(new Point("the end of its call", _ -> calls > before));
    }

    void advanceInCall(Count count) {
      int before = calls;
      count.hasMore = owner.advance(count.steps) != State.DONE && calls == before;
    }

    void advanceInWithdrawal(Actor<Void> requester, Count count) {
      count.hasMore =
          requester.advance(count.steps) == State.PAUSED
              && requester.isInside("Registration.withdraw");
    }

    Actor<Void> requester(Requester kind) {
      return requester(kind, new AtomicInteger());
    }

    /** It runs to its end if it sees no reason for a request. */
    Actor<Void> requesterAtItsRequest(Requester kind) {
      AtomicInteger retirements = new AtomicInteger();
      Actor<Void> requester = requester(kind, retirements);
      Point due =
          new Point(
              "a step", _ -> kind != Requester.WRITER || retirements.get() >= QUIET_RETIREMENTS);
      requester.reaches(due.in("Registration.request"));
      return requester;
    }

    private Actor<Void> requester(Requester kind, AtomicInteger retirements) {
      Runnable script =
          switch (kind) {
            case GRACE_PERIOD -> this::tryTwoGracePeriods;
            case WRITER -> () -> churn(retirements);
            case CLOSE -> map::close;
          };
      requesters.add(stage.task(() -> unlessClosed(script)));
      return requesters.getLast();
    }

    /** The first leaves the handle an epoch behind, and the second finds it there. */
    private void tryTwoGracePeriods() {
      ThreadRecord own = reclaimer.pin();
      try {
        reclaimer.tryGracePeriod(own);
        reclaimer.tryGracePeriod(own);
      } finally {
        reclaimer.unpin(own);
      }
    }

    private void churn(AtomicInteger retirements) {
      do {
        map.put(5, 50);
        map.remove(5);
      } while (retirements.incrementAndGet() < RETIREMENTS);
    }

    /** While the owner is still paused, tries to reuse the node that its call passes. */
    void finishAndReuse(Actor<Void> requester) {
      assertThat(requester.canFinishAlone()).isTrue();
      if (!reclaimer.isClosed()) {
        map.remove(1);
        stage.reclaim();
        stage.reclaim();
        map.put(2, 20);
      }
    }

    void finish() {
      lastCall = true;
      owner.finish();
      requesters.forEach(requester -> assertThat(requester.canFinishAlone()).isTrue());
      if (reclaimer.isClosed()) {
        stage.requireFreed();
      } else {
        assertThat(map.get(3)).isEqualTo(calls);
        stage.audit();
      }
      assertThat(ReclaimInsider.heldRecords(reclaimer)).as("thread records that are held").isZero();
    }

    private void unlessClosed(Runnable script) {
      try {
        script.run();
      } catch (IllegalStateException closed) {
        assertThat(closed).hasMessage("the map is closed");
        assertThat(reclaimer.isClosed()).isTrue();
      }
    }

    @Override
    public void close() {
      stage.close();
    }
  }
}
