package io.dhash.internal.maintenance;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import io.dhash.testing.Warnings;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private static final long AN_HOUR = TimeUnit.HOURS.toNanos(1);

  private final Scheduler scheduler = new Scheduler();
  private final AtomicInteger steps = new AtomicInteger();
  private final WakeupSignal wakeup = new WakeupSignal();

  @Test
  void aTaskSleepsUntilItIsSignalled() {
    add(() -> MaintenanceTask.SLEEP);
    assertThat(stepsInTenRounds()).isZero();
    wakeup.signal();
    wakeup.signal();
    assertThat(stepsInTenRounds()).isOne();
    wakeup.signalIfAsleep();
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void aSignalBeforeTheTaskWasAddedIsNotLost() {
    wakeup.signal();
    add(() -> MaintenanceTask.SLEEP);
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void signalCutsADelayShortAndSignalIfAsleepDoesNot() {
    add(() -> AN_HOUR);
    wakeup.signal();
    assertThat(stepsInTenRounds()).isOne();
    wakeup.signalIfAsleep();
    assertThat(stepsInTenRounds()).isZero();
    wakeup.signal();
    assertThat(stepsInTenRounds()).isOne();
  }

  @Test
  void signalIfAsleepDuringTheLastStepBeforeSleepIsNotLost() {
    add(
        () -> {
          if (steps.get() == 2) {
            wakeup.signalIfAsleep();
          }
          return steps.get() == 1 ? MaintenanceTask.AGAIN : MaintenanceTask.SLEEP;
        });
    wakeup.signal();
    eventually(
        () -> {
          scheduler.doWork();
          assertThat(steps).hasValue(3);
        });
  }

  @Test
  void busyTasksTakeTurnsUntilTheyAreRemoved() {
    WakeupSignal other = new WakeupSignal();
    scheduler.add(other, _ -> MaintenanceTask.AGAIN);
    add(() -> MaintenanceTask.AGAIN);
    other.signal();
    wakeup.signal();
    assertThat(stepsInTenRounds()).isEqualTo(10);
    assertThat(scheduler.doWork()).isEqualTo(2);
    scheduler.remove(wakeup);
    assertThat(scheduler.doWork()).isOne();
  }

  @Test
  void aTaskThatThrowsIsReportedOnceAndStopsNoOther() {
    WakeupSignal failing = new WakeupSignal();
    scheduler.add(
        failing,
        _ -> {
          throw new StackOverflowError("too deep");
        });
    add(() -> MaintenanceTask.AGAIN);
    wakeup.signal();
    try (Warnings warnings = new Warnings()) {
      for (int i = 0; i < 3; i++) {
        failing.signal();
        assertThat(stepsInTenRounds()).isEqualTo(10);
      }
      assertThat(warnings.messages()).singleElement().asString().contains("too deep");
    }
  }

  @Test
  void aFailureIsReportedAgainIfItIsAnotherOrFollowsASuccess() {
    Iterator<String> outcomes = List.of("first", "first", "second", "", "second").iterator();
    add(
        () -> {
          String failure = outcomes.next();
          if (failure.isEmpty()) {
            return AN_HOUR;
          }
          throw new IllegalStateException(failure);
        });

    try (Warnings warnings = new Warnings()) {
      while (outcomes.hasNext()) {
        wakeup.signal();
        scheduler.doWork();
      }

      assertThat(warnings.messages())
          .map(text -> text.contains("Exception: first"))
          .containsExactly(true, false, false);
    }
  }

  @Test
  void aStepThatFailsAsItsMapClosesIsNotReported() {
    add(
        () -> {
          scheduler.remove(wakeup);
          throw new IllegalStateException("the map is closed");
        });
    wakeup.signal();

    try (Warnings warnings = new Warnings()) {
      assertThat(stepsInTenRounds()).isOne();
      assertThat(warnings.messages()).isEmpty();
    }
  }

  @Test
  void tasksThatComeAndGoAreEachServedOnce() {
    List<WakeupSignal> signals = Stream.generate(WakeupSignal::new).limit(100).toList();
    signals.forEach(signal -> scheduler.add(signal, _ -> MaintenanceTask.AGAIN));
    signals.subList(20, 100).forEach(scheduler::remove);
    signals.subList(0, 10).forEach(scheduler::remove);
    signals.subList(50, 80).forEach(signal -> scheduler.add(signal, _ -> MaintenanceTask.AGAIN));

    signals.forEach(WakeupSignal::signal);

    assertThat(scheduler.doWork()).isEqualTo(40);
  }

  @Test
  void aCallThatOverlapsAnotherDoesNothing() {
    try (Gate gate = new Gate();
        Actor first = new Actor("first")) {
      add(
          () -> {
            gate.holdFirst();
            return MaintenanceTask.AGAIN;
          });
      wakeup.signal();
      CompletableFuture<?> working = first.start(scheduler::doWork);
      gate.awaitHeld();
      wakeup.signal();
      assertThat(stepsInTenRounds()).isZero();
      gate.open();
      Actor.finish(working);
    }
  }

  private void add(LongSupplier delay) {
    scheduler.add(
        wakeup,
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
