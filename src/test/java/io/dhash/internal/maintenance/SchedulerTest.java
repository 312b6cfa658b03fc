package io.dhash.internal.maintenance;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import io.dhash.testing.Warnings;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private static final long AN_HOUR = TimeUnit.HOURS.toNanos(1);

  private final Scheduler scheduler = new Scheduler();
  private final AtomicInteger steps = new AtomicInteger();
  private final Bell bell = new Bell();

  @Test
  void aChoreSleepsUntilItsBellRings() {
    add(() -> Chore.SLEEP);
    assertThat(stepsInTenRounds()).isZero();
    bell.ring();
    bell.ring();
    assertThat(stepsInTenRounds()).isOne();
    bell.nudge();
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void aRingBeforeTheChoreWasAddedIsHeard() {
    bell.ring();
    add(() -> Chore.SLEEP);
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void aRingCutsADelayShortAndANudgeDoesNot() {
    add(() -> AN_HOUR);
    bell.ring();
    assertThat(stepsInTenRounds()).isOne();
    bell.nudge();
    assertThat(stepsInTenRounds()).isZero();
    bell.ring();
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void aNudgeDuringTheLastStepBeforeSleepIsNotLost() {
    add(
        () -> {
          if (steps.get() == 2) {
            bell.nudge();
          }
          return steps.get() == 1 ? Chore.AGAIN : Chore.SLEEP;
        });
    bell.ring();
    eventually(
        () -> {
          scheduler.doWork();
          assertThat(steps).hasValue(3);
        });
  }

  @Test
  void busyChoresTakeTurnsUntilTheyAreRemoved() {
    Bell other = new Bell();
    scheduler.add(other, _ -> Chore.AGAIN);
    add(() -> Chore.AGAIN);
    other.ring();
    bell.ring();
    assertThat(stepsInTenRounds()).isEqualTo(10);
    assertThat(scheduler.doWork()).isEqualTo(2);
    scheduler.remove(bell);
    assertThat(scheduler.doWork()).isOne();
  }

  @Test
  void aChoreThatThrowsIsReportedOnceAndStopsNoOther() {
    Bell failing = new Bell();
    scheduler.add(
        failing,
        _ -> {
          throw new StackOverflowError("too deep");
        });
    add(() -> Chore.AGAIN);
    bell.ring();
    try (Warnings warnings = new Warnings()) {
      for (int i = 0; i < 3; i++) {
        failing.ring();
        assertThat(stepsInTenRounds()).isEqualTo(10);
      }
      assertThat(warnings.messages()).singleElement().asString().contains("too deep");
    }
  }

  @Test
  void aCallThatOverlapsAnotherDoesNothing() {
    try (Gate gate = new Gate();
        Actor first = new Actor("first")) {
      add(
          () -> {
            gate.holdFirst();
            return Chore.AGAIN;
          });
      bell.ring();
      CompletableFuture<?> working = first.start(scheduler::doWork);
      gate.awaitHeld();
      bell.ring();
      assertThat(stepsInTenRounds()).isZero();
      gate.open();
      Actor.finish(working);
    }
  }

  private void add(LongSupplier delay) {
    scheduler.add(
        bell,
        _ -> {
          steps.incrementAndGet();
          return delay.getAsLong();
        });
  }

  private int stepsInTenRounds() {
    int before = steps.get();
    IntStream.range(0, 10).forEach(_ -> scheduler.doWork());
    return steps.get() - before;
  }
}
