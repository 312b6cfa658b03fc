package io.dhash.internal.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.testing.Actor;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(ints = {16, 24, 1000})
class SlabsTest {
  private static final int MAX_SLABS = 3;
  private static final int BATCH = 4;

  @AutoClose
  private final NativeAllocator allocator =
      new NativeAllocator(Region.open(1 << 20), () -> new ThreadCaches() {});

  private final Reclaimer reclaimer = allocator.reclaimer();
  private final int cellBytes;
  private final int capacity;
  private final long directory;
  private final Slabs slabs;

  SlabsTest(int cellBytes) {
    this.cellBytes = cellBytes;
    this.capacity = MAX_SLABS * Slabs.cellsPerSlab(cellBytes);
    this.directory = allocator.region().allocate(ChunkedArray.DIRECTORY_BYTES);
    this.slabs = allocator.newSlabs(cellBytes, BATCH, MAX_SLABS, directory);
  }

  @Test
  void handsOutEveryCellOnceAndNoneOverlap() {
    long[] cells = allocateAll();
    assertThat(cells).hasSize(capacity);
    for (int i = 1; i < cells.length; i++) {
      assertThat(cells[i] - cells[i - 1]).isGreaterThanOrEqualTo(cellBytes);
      assertThat(cells[i] % Region.SLAB_BYTES + cellBytes).isLessThanOrEqualTo(Region.SLAB_BYTES);
    }
  }

  @Test
  void aCellThatAStoppedThreadHasReservedIsNotFree() {
    retire(allocateAll()[0]);
    collect();
    assertThat(slabs.ensureFreeCell()).isTrue();

    // Do the first half of an allocation: lower the slab's count, but not yet the total.
    long entry = new ChunkedArray(allocator.region(), directory, Long.BYTES).address(0);
    Memory.addVolatile(entry, 0, -1);

    assertThat(slabs.freeCells()).isOne();
    assertThat(slabs.ensureFreeCell()).isFalse();
  }

  @Test
  void aRetiredCellIsNotReusedWhileAnEarlierReaderIsInside() {
    long[] some = Arrays.copyOf(allocateAll(), 50);
    ThreadRecord reader = reclaimer.pin();
    Arrays.stream(some).forEach(this::retire);
    collect();
    assertThat(allocator.pendingBytes()).isEqualTo(50L * cellBytes);
    assertThat(allocateAll()).isEmpty();

    reclaimer.unpin(reader);
    collect();
    assertThat(allocator.pendingBytes()).isZero();
    assertThat(allocateAll()).isEqualTo(some);
  }

  @Test
  void onlyEmptySlabsGoBackAndTheirIndexesAreReused() {
    long[] cells = allocateAll();
    long full = allocator.region().committedBytes();
    Arrays.stream(cells).skip(1).forEach(this::retire);
    collect();
    assertThat(full - allocator.region().committedBytes())
        .isEqualTo((MAX_SLABS - 1L) * Region.SLAB_BYTES);
    assertThat(allocateAll()).hasSize(capacity - 1).doesNotContain(cells[0]);
  }

  @Test
  void makingRoomWaitsForACellThatACallHasUnlinkedAndNotYetRetired() {
    long unlinked = allocateAll()[0];
    ThreadRecord paused = reclaimer.pin();
    AtomicInteger scans = new AtomicInteger();
    BooleanSupplier enough =
        () -> {
          if (scans.incrementAndGet() == 10) {
            slabs.retire(paused, unlinked);
            reclaimer.unpin(paused);
          }
          return slabs.ensureFreeCell();
        };
    assertThat(allocator.makeRoom(enough)).isTrue();
  }

  @Test
  void racingThreadsNeverShareACellAndLoseNone() {
    Set<Long> inUse = ConcurrentHashMap.newKeySet();
    Actor.inParallel(
        4,
        _ -> {
          for (int round = 0; round < 100; round++) {
            long[] own = allocate(40);
            Arrays.stream(own).forEach(cell -> assertThat(inUse.add(cell)).isTrue());
            collect();
            Arrays.stream(own).forEach(inUse::remove);
            Arrays.stream(own).forEach(this::retire);
          }
        });
    collect();
    assertThat(allocateAll()).hasSize(capacity).doesNotHaveDuplicates();
  }

  private long[] allocateAll() {
    return allocate(Integer.MAX_VALUE);
  }

  /** Returns as many of the wanted cells as there are, in the order of their addresses. */
  private long[] allocate(int wanted) {
    LongStream.Builder cells = LongStream.builder();
    ThreadRecord thread = reclaimer.pin();
    try {
      for (int i = 0; i < wanted; i++) {
        cells.add(slabs.allocate(thread));
      }
    } catch (RegionFull full) {
      // The callers check how many they got.
    } finally {
      reclaimer.unpin(thread);
    }
    return cells.build().sorted().toArray();
  }

  private void retire(long cell) {
    ThreadRecord thread = reclaimer.pin();
    slabs.retire(thread, cell);
    reclaimer.unpin(thread);
  }

  /** Enough steps for the cells' grace period, and then for that of their slabs. */
  private void collect() {
    ThreadRecord thread = reclaimer.pin();
    for (int quiet = 0; quiet < 3; ) {
      quiet = allocator.collect(thread) ? 0 : quiet + 1;
    }
    reclaimer.unpin(thread);
  }
}
