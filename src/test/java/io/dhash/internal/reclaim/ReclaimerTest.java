package io.dhash.internal.reclaim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReclaimerTest {
  private final AtomicInteger frees = new AtomicInteger();
  private final Reclaimer reclaimer = new Reclaimer(() -> new Slot() {}, frees::incrementAndGet);

  @Test
  void aPinnedSlotLetsOneEpochPassAndNoGracePeriod() {
    Slot slot = reclaimer.pin();
    long start = reclaimer.epoch();
    assertThat(epochsGained()).isOne();
    assertThat(reclaimer.hasOutlivedReaders(start)).isFalse();
    assertThat(reclaimer.laggards()).hasSize(1);

    reclaimer.unpin(slot);
    assertThat(epochsGained()).isEqualTo(10);
    assertThat(reclaimer.hasOutlivedReaders(start)).isTrue();
    assertThat(reclaimer.laggards()).isEmpty();
  }

  @Test
  void noSlotHasTwoHoldersAndFreeOnesAreReused() {
    List<Slot> held = Stream.generate(reclaimer::pin).limit(500).toList();
    assertThat(held).doesNotHaveDuplicates().isSubsetOf(reclaimer.slots());
    held.forEach(reclaimer::unpin);

    int slots = reclaimer.slots().length;
    Actor.inParallel(
        8, _ -> IntStream.range(0, 1000).forEach(_ -> reclaimer.unpin(reclaimer.pin())));
    assertThat(reclaimer.slots()).hasSize(slots);
  }

  @Test
  void onlyCallsThatMeetEachOtherMakeMoreSlots() {
    int slots = reclaimer.slots().length;
    Slot held = reclaimer.pin();
    reclaimer.setVisited(true);
    Slot ofMaintenance = reclaimer.pinIfOpen();
    reclaimer.unpin(reclaimer.pin());
    assertThat(reclaimer.slots()).hasSize(slots).contains(held, ofMaintenance);

    reclaimer.setVisited(false);
    reclaimer.unpin(reclaimer.pin());
    assertThat(reclaimer.slots()).hasSizeGreaterThan(slots);
  }

  @Test
  void eachCallThroughALeaseLetsOneMoreEpochPass() {
    Lease lease = new Lease(reclaimer, this);
    for (int call = 0; call < 3; call++) {
      lease.exit(lease.enter());
      assertThat(epochsGained()).isOne();
    }
    assertThat(reclaimer.laggards()).containsExactly(Thread.currentThread().getName());
    lease.idle();
    assertThat(epochsGained()).isEqualTo(10);
  }

  @Test
  void aCallFromInsideAUsersFunctionDoesNotEndTheOuterOne() {
    Lease lease = new Lease(reclaimer, this);
    Slot outer = lease.enter();
    reclaimer.tryAdvance();
    long gained =
        outer.callOut(
            (_, _) -> {
              Slot inner = lease.enter();
              assertThat(inner).isNotSameAs(outer);
              lease.exit(inner);
              lease.idle();
              return epochsGained();
            },
            0,
            0);
    assertThat(gained).isZero();
  }

  @Test
  void closeFreesADesertedRegionOnceAndAdmitsNobody() {
    reclaimer.close();
    assertThat(frees).hasValue(1);
    assertThatIllegalStateException().isThrownBy(reclaimer::pin);
    assertThat(reclaimer.pinIfOpen()).isNull();
    reclaimer.tryAdvance();
    reclaimer.close();
    assertThat(reclaimer.isClosed()).isTrue();
    assertThat(frees).hasValue(1);
  }

  @Test
  void afterCloseTheLastToLeaveFreesTheRegion() {
    Lease first = new Lease(reclaimer, this);
    Lease second = new Lease(reclaimer, this);
    try (Actor owner = new Actor("owner")) {
      owner.run(() -> first.exit(first.enter()));
      owner.run(() -> second.exit(second.enter()));
      reclaimer.close();
      owner.run(first::close);
      assertThat(frees).hasValue(0);
      assertThatIllegalStateException().isThrownBy(() -> owner.run(second::enter));
      assertThat(frees).hasValue(1);
    }
  }

  /** Tries ten times to advance. */
  private long epochsGained() {
    long before = reclaimer.epoch();
    IntStream.range(0, 10).forEach(_ -> reclaimer.tryAdvance());
    return reclaimer.epoch() - before;
  }
}
