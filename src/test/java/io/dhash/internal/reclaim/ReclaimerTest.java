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
  private final Reclaimer reclaimer =
      new Reclaimer(() -> new ThreadRecord() {}, frees::incrementAndGet);

  @Test
  void aPinnedRecordLetsOneEpochPassAndNoGracePeriod() {
    ThreadRecord record = reclaimer.pin();
    long start = reclaimer.epoch();
    assertThat(epochsGained()).isOne();
    assertThat(reclaimer.hasOutlivedReaders(start)).isFalse();
    assertThat(reclaimer.laggards()).hasSize(1);

    reclaimer.unpin(record);
    assertThat(epochsGained()).isEqualTo(10);
    assertThat(reclaimer.hasOutlivedReaders(start)).isTrue();
    assertThat(reclaimer.laggards()).isEmpty();
  }

  @Test
  void noRecordHasTwoHoldersAndFreeOnesAreReused() {
    List<ThreadRecord> held = Stream.generate(reclaimer::pin).limit(500).toList();
    assertThat(held).doesNotHaveDuplicates().isSubsetOf(reclaimer.records());
    held.forEach(reclaimer::unpin);

    int records = reclaimer.records().length;
    Actor.inParallel(
        8, _ -> IntStream.range(0, 1000).forEach(_ -> reclaimer.unpin(reclaimer.pin())));
    assertThat(reclaimer.records()).hasSize(records);
  }

  @Test
  void onlyCollisionsBetweenCallsAddRecords() {
    int records = reclaimer.records().length;
    ThreadRecord held = reclaimer.pin();
    reclaimer.setMaintenanceRunning(true);
    ThreadRecord ofMaintenance = reclaimer.pinIfOpen();
    reclaimer.unpin(reclaimer.pin());
    assertThat(reclaimer.records()).hasSize(records).contains(held, ofMaintenance);

    reclaimer.setMaintenanceRunning(false);
    reclaimer.unpin(reclaimer.pin());
    assertThat(reclaimer.records()).hasSizeGreaterThan(records);
  }

  @Test
  void closeFreesAnUnusedRegionOnceAndRefusesLaterCalls() {
    reclaimer.close();
    assertThat(frees).hasValue(1);
    assertThatIllegalStateException().isThrownBy(reclaimer::pin);
    assertThat(reclaimer.pinIfOpen()).isNull();
    reclaimer.tryAdvance();
    reclaimer.close();
    assertThat(reclaimer.isClosed()).isTrue();
    assertThat(frees).hasValue(1);
  }

  /** Tries ten times to advance the epoch, and returns by how much it has advanced. */
  private long epochsGained() {
    long before = reclaimer.epoch();
    IntStream.range(0, 10).forEach(_ -> reclaimer.tryAdvance());
    return reclaimer.epoch() - before;
  }
}
