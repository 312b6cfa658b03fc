package io.dhash.internal.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.testing.Actor;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RetiredBlocksTest {
  private static final int PARTS = 4;
  private static final long LARGE = (long) PARTS * Region.STEP_BYTES;

  @AutoClose
  private final NativeAllocator allocator =
      new NativeAllocator(Region.open(64 * LARGE), () -> new ThreadCaches() {});

  private final Region region = allocator.region();
  private final RetiredBlocks retired = allocator.retiredTables();

  @Test
  void aLargeBlockGoesInStepsAndIsCountedUntilTheLast() {
    retired.add(region.allocate(LARGE), LARGE);
    retired.add(region.allocate(Region.SLAB_BYTES), Region.SLAB_BYTES);
    passGracePeriod();
    for (int part = 0; part < PARTS; part++) {
      assertThat(retired.bytes()).isEqualTo(LARGE + Region.SLAB_BYTES);
      assertThat(retired.freeSome()).isTrue();
    }
    assertThat(retired.count()).isOne();
    assertThat(retired.freeSome()).isTrue();
    assertThat(retired.freeSome()).isFalse();
    assertThat(region.committedBytes()).isZero();
  }

  @Test
  void aPreparedBlockWaitsFromWhenItIsAdded() {
    RetiredBlocks.Block block = retired.prepare(region.allocate(LARGE), LARGE);
    passGracePeriod();
    retired.add(block);
    assertThat(retired.freeSome()).isFalse();
    passGracePeriod();
    assertThat(retired.freeSome()).isTrue();
  }

  @Test
  void aBlockOutlastsTheSlowestOfItsParts() {
    RetiredBlocks.Block block = retired.prepare(region.allocate(LARGE), LARGE);
    retired.add(block);
    for (long part = PARTS - 1; part >= 0; part--) {
      assertThat(region.committedBytes()).isEqualTo(LARGE);
      retired.freePart(block, part * Region.STEP_BYTES);
    }
    assertThat(region.committedBytes()).isZero();
  }

  @Test
  void racingThreadsFreeEachBlockOnce() {
    Actor.inParallel(
        6,
        thread -> {
          for (int round = 0; round < 100; round++) {
            useAndRetire(round % 2 == 0 ? LARGE : Region.SLAB_BYTES, thread + 1);
            passGracePeriod();
            freeAll();
          }
        });
    passGracePeriod();
    freeAll();
    assertThat(retired.count()).isZero();
    assertThat(retired.bytes()).isZero();
    assertThat(region.committedBytes()).isZero();
  }

  private void useAndRetire(long size, long owner) {
    long block = region.allocate(size);
    if (block == 0) {
      // A descheduled thread has held up the grace periods.
      return;
    }
    for (long at = block; at < block + size; at += Region.STEP_BYTES) {
      assertThat(Memory.addVolatile(at, 0, owner)).isZero();
    }
    retired.add(block, size);
  }

  private void freeAll() {
    while (retired.freeSome()) {
      Thread.onSpinWait();
    }
  }

  private void passGracePeriod() {
    Reclaimer reclaimer = allocator.reclaimer();
    for (int epoch = 0; epoch < 4; epoch++) {
      ThreadRecord thread = reclaimer.pin();
      reclaimer.tryGracePeriod(thread);
      reclaimer.unpin(thread);
    }
  }
}
