package io.dhash.internal.reclaim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RegistrationTest {
  private final AtomicInteger frees = new AtomicInteger();
  private final Reclaimer reclaimer =
      new Reclaimer(() -> new ThreadRecord() {}, frees::incrementAndGet);
  private final Registration registration = new Registration(reclaimer);

  @Test
  void eachCallLetsOneMoreEpochPass() {
    for (int call = 0; call < 3; call++) {
      call();
      assertThat(epochsGained()).isOne();
    }
    assertThat(reclaimer.laggards()).containsExactly(Thread.currentThread().getName());
    registration.idle();
    assertThat(epochsGained()).isEqualTo(10);
  }

  @Test
  void anotherThreadWithdrawsItBetweenCallsAndNotInOne() {
    try (Actor owner = new Actor("owner")) {
      ThreadRecord[] entered = new ThreadRecord[1];
      owner.run(() -> entered[0] = registration.enter());
      reclaimer.tryAdvance();
      registration.withdraw();
      assertThat(epochsGained()).isZero();
      owner.run(() -> registration.exit(entered[0]));
      assertThat(epochsGained()).as("the call's end answers the request").isEqualTo(10);

      owner.run(this::call);
      assertThat(epochsGained()).isOne();
      reclaimer.withdrawIdleLaggards();
      assertThat(epochsGained()).isEqualTo(10);
    }
  }

  @Test
  void aWithdrawalInvalidatesALookup() {
    long stamp = Thread.currentThread().threadId();
    registration.refresh();
    assertThat(registration.admits(stamp)).isTrue();
    assertThat(registration.validate(stamp)).isTrue();
    Actor.inParallel(1, _ -> registration.withdraw());
    assertThat(registration.validate(stamp)).isFalse();
  }

  @Test
  void aHandleThatSeldomCallsIsSeldomWithdrawn() {
    int timesOnline = 0;
    for (int call = 0; call < 10_000; call++) {
      call();
      timesOnline += registration.admits(Thread.currentThread().threadId()) ? 1 : 0;
      registration.withdraw();
    }
    assertThat(timesOnline).isBetween(10, 20);
    registration.idle();
    call();
    assertThat(registration.admits(Thread.currentThread().threadId())).isTrue();
  }

  @Test
  void aMapThatIsShortOfMemoryBorrowsTheRecordOfAnIdleHandleThatDoesNotLag() {
    call();
    ThreadRecord kept = registration.currentRecord();
    assertThat(reclaimer.tryBorrow(kept)).isFalse();
    reclaimer.reportShortage();
    assertThat(reclaimer.tryBorrow(kept)).isTrue();
  }

  @Test
  void aCallFromInsideAUsersFunctionDoesNotEndTheOuterOne() {
    ThreadRecord outer = registration.enter();
    reclaimer.tryAdvance();
    long gained =
        outer.invokeUserCode(
            (_, _) -> {
              ThreadRecord inner = registration.enter();
              assertThat(inner).isNotSameAs(outer);
              registration.exit(inner);
              registration.idle();
              return epochsGained();
            },
            0,
            0);
    assertThat(gained).isZero();
    registration.exit(outer);
    assertThat(epochsGained()).isEqualTo(10);
  }

  @Test
  void closeFreesTheRegionUnderAnotherThreadsIdleHandle() {
    try (Actor owner = new Actor("owner")) {
      owner.run(this::call);
      reclaimer.close();
      assertThat(frees).hasValue(1);
      assertThatIllegalStateException().isThrownBy(() -> owner.run(this::call));
    }
  }

  @Test
  void afterCloseTheEndOfAHandlesCallFreesTheRegion() {
    ThreadRecord entered = registration.enter();
    Actor.inParallel(1, _ -> reclaimer.close());
    assertThat(frees).hasValue(0);
    registration.exit(entered);
    assertThat(frees).hasValue(1);
  }

  private void call() {
    registration.exit(registration.enter());
  }

  /** Tries ten times to advance the epoch, and returns by how much it has advanced. */
  private long epochsGained() {
    long before = reclaimer.epoch();
    IntStream.range(0, 10).forEach(_ -> reclaimer.tryAdvance());
    return reclaimer.epoch() - before;
  }
}
