package io.dhash.internal.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MakeRoomTest {
  @AutoClose
  private final NativeAllocator allocator =
      new NativeAllocator(Region.open(1 << 20), () -> new ThreadCaches() {});

  private final Reclaimer reclaimer = allocator.reclaimer();
  private int stalls;
  private ThreadRecord slowCall = reclaimer.pin();
  private long slowCallBegan = System.nanoTime();

  /** As on a busy machine, where the OS deschedules one thread after another inside a call. */
  @Test
  void shortStallsInSeveralEpochsDoNotAddUp() {
    reclaimer.tryAdvance();
    retireABlock();
    boolean reclaimed =
        allocator.makeRoom(
            () -> {
              if (System.nanoTime() - slowCallBegan > NativeAllocator.PATIENCE_NANOS / 2) {
                reclaimer.unpin(slowCall);
                slowCall = reclaimer.pin();
                slowCallBegan = System.nanoTime();
                if (++stalls <= 2) {
                  retireABlock();
                }
              }
              return allocator.pendingBytes() == 0;
            });
    reclaimer.unpin(slowCall);
    assertThat(reclaimed).isTrue();
    assertThat(stalls).isGreaterThan(3);
  }

  private void retireABlock() {
    allocator.retiredTables().add(allocator.region().allocate(1), 1);
  }
}
