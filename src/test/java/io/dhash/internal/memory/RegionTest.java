package io.dhash.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.testing.Actor;
import io.dhash.testing.Portable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(booleans = {false, true})
class RegionTest {
  private static final long BUDGET = 16 << 20;

  private final boolean portable;
  @AutoClose private final Region region;

  RegionTest(boolean portable) {
    this.portable = portable;
    this.region = Portable.forcedIf(portable, () -> Region.open(BUDGET));
  }

  @Test
  void thePropertyForcesTheFallback() {
    boolean fallback =
        portable || Boolean.getBoolean(Region.PORTABLE_PROPERTY) || !Linux.isPresent();
    assertThat(region).isInstanceOf(fallback ? ArenaRegion.class : MappedRegion.class);
  }

  @ParameterizedTest
  @ValueSource(longs = {8, 5000, Region.SLAB_BYTES, 4 << 20})
  void blocksAreAlignedAndZeroEvenWhenReused(long bytes) {
    for (int round = 0; round < 10; round++) {
      long block = region.allocate(bytes);
      assertThat(block).isPositive();
      assertThat(block % Math.min(region.blockSize(bytes), Region.SLAB_BYTES)).isZero();
      for (long word : new long[] {block, block + bytes - Long.BYTES}) {
        assertThat(Memory.loadPlain(word, 0)).isZero();
      }
      Memory.storePlain(block, 0, -1);
      Memory.storePlain(block + bytes - Long.BYTES, 0, -1);
      region.free(block, bytes);
    }
    assertThat(region.committedBytes()).isZero();
  }

  @Test
  void threadsThatTakeAndFreeSlabsNeverShareOne() {
    Actor.inParallel(
        4,
        id -> {
          for (int round = 0; round < 30; round++) {
            long[] slabs = new long[2 * round];
            for (int i = 0; i < slabs.length; i++) {
              slabs[i] = region.allocate(Region.SLAB_BYTES);
              assertThat(slabs[i]).isPositive();
              assertThat(slabs[i] % Region.SLAB_BYTES).isZero();
              assertThat(Memory.addVolatile(slabs[i], Region.SLAB_BYTES - 8, id + 1)).isZero();
            }
            for (long slab : slabs) {
              assertThat(Memory.loadVolatile(slab, Region.SLAB_BYTES - 8)).isEqualTo(id + 1);
              region.free(slab, Region.SLAB_BYTES);
            }
          }
        });
    assertThat(region.committedBytes()).isZero();
  }

  @Test
  void theBudgetHoldsExceptForBookkeeping() {
    long half = region.allocate(BUDGET / 2);
    assertThat(region.allocate(BUDGET / 2)).isPositive();
    assertThat(region.allocate(1)).isZero();
    assertThat(region.committedBytes()).isEqualTo(BUDGET);
    assertThat(region.allocateBeyondBudget(1)).isPositive();
    region.free(half, BUDGET / 2);
    assertThat(region.allocate(1)).isPositive();
  }

  @Test
  void aConfinedRegionGoesWithoutAnAnnex() {
    MappedRegion mapped = withItsHighZoneUsedUp();
    assertThat(MappedRegion.confined(mapped).allocate(BUDGET / 4)).isZero();
    assertThat(mapped.allocate(BUDGET / 2) - mapped.base()).isBetween(0L, mapped.bytes());
  }

  @Test
  void aRegionWithAnAnnexCannotBeConfined() {
    MappedRegion mapped = withItsHighZoneUsedUp();
    assertThat(mapped.allocate(BUDGET / 4)).isPositive();
    assertThatIllegalStateException().isThrownBy(() -> MappedRegion.confined(mapped));
  }

  private MappedRegion withItsHighZoneUsedUp() {
    assumeTrue(region instanceof MappedRegion);
    long first = region.allocate(BUDGET / 2);
    region.free(region.allocate(BUDGET / 2), BUDGET / 2);
    region.free(first, BUDGET / 2);
    return (MappedRegion) region;
  }

  @Test
  void faultingInChangesNoWord() {
    long block = region.allocate(Region.SLAB_BYTES);
    Memory.storePlain(block, 0, 42);
    region.prefault(block, Region.SLAB_BYTES);
    assertThat(Memory.loadPlain(block, 0)).isEqualTo(42);
  }

  @Test
  void aChunkedArrayGrowsWithoutMovingOrOverlapping() {
    long directory = region.allocate(ChunkedArray.DIRECTORY_BYTES);
    long before = region.committedBytes();
    ChunkedArray array = new ChunkedArray(region, directory, Long.BYTES);
    for (int index = 0; index < 10_000; index++) {
      assertThat(array.ensure(index, /* withinBudget= */ true)).isTrue();
      Memory.storePlain(array.address(index), 0, index);
    }
    for (int index = 0; index < 10_000; index++) {
      assertThat(Memory.loadPlain(array.address(index), 0)).isEqualTo(index);
    }
    assertThat(region.committedBytes() - before)
        .isEqualTo(ChunkedArray.bytesFor(region, 10_000 * Long.BYTES));
  }
}
