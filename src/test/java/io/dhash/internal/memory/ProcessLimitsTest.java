package io.dhash.internal.memory;

import static io.dhash.internal.memory.Region.SLAB_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.testing.Portable;
import io.dhash.testing.ThisProcess;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A folder stands in for {@code /proc}, since strict overcommit is a setting of the whole system.
 */
class ProcessLimitsTest {
  private static final long MIB = 1 << 20;
  private static final long GIB = 1 << 30;
  private static final Cost ONE_MAPPING = new Cost(0, 0, 1);

  @TempDir Path proc;

  private long nanos;

  @Test
  void withoutTheFilesThereIsNoLimit() {
    assertThat(limits().claim(new Cost(1L << 46, 1L << 46, 1_000_000), true)).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void strictOvercommitStopsGrowthUntilThereIsRoomAgain(boolean portable) throws IOException {
    write("sys/vm/overcommit_memory", "2\n");
    commit(GIB, 0);
    Region region = Portable.forcedIf(portable, () -> Region.open(8 * GIB, limits()));
    try {
      assertThat(region.allocate(4 * MIB)).isPositive();
      commit(GIB, GIB - 16 * MIB);
      assertThat(region.allocate(4 * MIB)).isZero();
      assertThat(region.committedBytes()).isEqualTo(4 * MIB);
      assertThat(region.describeShortage()).contains("vm.overcommit_memory");
      commit(GIB, GIB / 2);
      assertThat(region.allocate(4 * MIB)).isPositive();
      assertThat(region.describeShortage()).isEmpty();
    } finally {
      region.close();
    }
  }

  @Test
  void theCommitLimitMeansNothingInOtherModes() throws IOException {
    write("sys/vm/overcommit_memory", "0\n");
    commit(GIB, 2 * GIB);
    assertThat(limits().claim(new Cost(0, GIB, 0), false)).isNull();
  }

  @Test
  void theHeadroomForDataIsAtMostAQuarterOfTheLimit() throws IOException {
    write("self/limits", "Max data size  " + 400 * MIB + "  unlimited  bytes\n");
    assertThat(limits().claim(new Cost(0, 300 * MIB, 0), false)).isNull();
    assertThat(limits().claim(new Cost(0, 301 * MIB, 0), false)).isEqualTo(Limit.DATA_QUOTA);
  }

  @Test
  void aReservationLeavesMoreThanTheFallbackDoes() throws IOException {
    leaveAddresses(300 * MIB);
    assertThat(limits().claim(new Cost(100 * MIB, 0, 0), true)).isEqualTo(Limit.ADDRESS_QUOTA);
    assertThat(limits().claim(new Cost(100 * MIB, 0, 0), false)).isNull();
    assertThat(limits().claim(new Cost(200 * MIB, 0, 0), false)).isEqualTo(Limit.ADDRESS_QUOTA);
  }

  @Test
  void aJvmThatStartsNearItsQuotaStillGetsSmallMaps() throws IOException {
    leaveAddresses(30 * MIB);
    assertThat(limits().claim(new Cost(MIB, 0, 0), false)).isNull();
    assertThat(limits().claim(new Cost(10 * MIB, 0, 0), false)).isEqualTo(Limit.ADDRESS_QUOTA);
  }

  @Test
  void aClaimThatIsUnderWayCountsAgainstTheNext() throws IOException {
    leaveAddresses(400 * MIB);
    ProcessLimits limits = limits();
    assertThat(limits.claim(new Cost(200 * MIB, 0, 0), false)).isNull();
    assertThat(limits.claim(new Cost(200 * MIB, 0, 0), false)).isEqualTo(Limit.ADDRESS_QUOTA);
    limits.settle(new Cost(200 * MIB, 0, 0));
    assertThat(limits.claim(new Cost(200 * MIB, 0, 0), false)).isNull();
  }

  @Test
  void reservationsStopBeforeTheAddressSpaceEnds() throws IOException {
    putStackAt(511 * GIB);
    assertThat(limits().claim(new Cost(400 * GIB, 0, 0), true)).isNull();
    assertThat(limits().claim(new Cost(490 * GIB, 0, 0), true)).isEqualTo(Limit.ADDRESS_SPACE);
    assertThat(limits().claim(new Cost(490 * GIB, 0, 0), false)).isNull();
  }

  @Test
  void underAnAddressQuotaTheCloseUnmaps() throws IOException {
    leaveAddresses(100 * GIB);
    assertThatTheCloseUnmaps(limits());
  }

  @Test
  void beyondHalfOfTheMappingsTheCloseUnmaps() throws IOException {
    leaveMappings(300);
    assertThatTheCloseUnmaps(limits());
  }

  @Test
  @SuppressWarnings("ReachabilityFenceUsage") // After a failed assertion, the range may go.
  void idleRangesTakeAtMostHalfOfTheAddressSpaceAndAreNeverRefusedForIt() throws IOException {
    assumeTrue(Region.mayUseLinux());
    putStackAt(511 * GIB);
    ProcessLimits limits = limits();
    Region closed = Region.open(127 * GIB, limits);
    closed.close();
    assertThatTheCloseUnmaps(limits);
    assertThat(limits.claim(new Cost(235 * GIB, 0, 0), false)).isNull();
    Region next = Region.open(127 * GIB, limits);
    assertThat(next.base()).isEqualTo(closed.base());
    assertThat(next.staysReadable()).isTrue();
    next.close();
    Reference.reachabilityFence(closed);
  }

  private static void assertThatTheCloseUnmaps(ProcessLimits limits) {
    assumeTrue(Region.mayUseLinux());
    Region region = Region.open(GIB, limits);
    assertThat(region).isInstanceOf(MappedRegion.class);
    assertThat(region.staysReadable()).isFalse();
    region.close();
    assertThat(ThisProcess.permissionsAt(region.base())).isEmpty();
  }

  @Test
  void anEmulatorsStackSaysNothingOfTheAddressSpace() throws IOException {
    putStackAt(340 * GIB);
    assertThat(limits().claim(new Cost(1024 * GIB, 0, 0), true)).isNull();
  }

  @Test
  void mappingsAreRefusedFirstToThoseWhoCanFallBack() throws IOException {
    write("sys/vm/max_map_count", "800\n");
    write("self/maps", "a mapping\n".repeat(650));
    assertThat(limits().claim(new Cost(0, 0, 1), true)).isEqualTo(Limit.MAPPINGS);
    assertThat(limits().claim(new Cost(0, 0, 50), false)).isNull();
    assertThat(limits().claim(new Cost(0, 0, 51), false)).isEqualTo(Limit.MAPPINGS);
  }

  @Test
  void withoutMappingsToSpareAMapStaysSmall() throws IOException {
    assumeTrue(Region.mayUseLinux());
    write("sys/vm/max_map_count", "800\n");
    write("self/maps", "a mapping\n".repeat(750));
    Region region = Region.open(GIB, limits());
    try {
      assertThat(region).isInstanceOf(ArenaRegion.class);
      assertThat(region.allocate(SLAB_BYTES)).isPositive();
      assertThat(region.allocate(MIB)).isZero();
      assertThat(region.describeShortage()).contains("vm.max_map_count");
    } finally {
      region.close();
    }
  }

  @Test
  void aLargeMapInTheFallbackClaimsAMappingForASingleSlab() throws IOException {
    assumeTrue(Region.mayUseLinux());
    leaveMappings(2);
    Region region = new ArenaRegion(GIB, new Account(limits()));
    try {
      assertThat(region.allocate(8 * MIB)).isPositive();
      long last = region.allocate(MIB);
      assertThat(last).isPositive();
      assertThat(region.allocate(SLAB_BYTES)).isZero();
      assertThat(region.describeShortage()).contains("vm.max_map_count");
      region.free(last, MIB);
      assertThat(region.allocate(SLAB_BYTES)).isPositive();
    } finally {
      region.close();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyTheFirstLargeTableNeedsMappings(boolean isPrivate) throws IOException {
    assumeTrue(Region.mayUseLinux());
    assertThat(tablesWithTwoMappingsToSpare(HugePages.USUAL_SIZE, isPrivate)).isEqualTo(8);
  }

  @Test
  void withLargerHugePagesEachTableMayNeedMappings() throws IOException {
    assumeTrue(Region.mayUseLinux());
    assertThat(tablesWithTwoMappingsToSpare(4 * MIB, /* isPrivate= */ true)).isEqualTo(1);
  }

  /** How many tables of 4 MiB fit in a zone that has room for eight. */
  private int tablesWithTwoMappingsToSpare(long hugePage, boolean isPrivate) throws IOException {
    leaveMappings(2);
    long mapping = Linux.reserve(36 * MIB);
    assertThat(mapping).isPositive();
    try {
      long start = MappedRegion.alignUp(mapping, hugePage);
      long end = start + 32 * MIB;
      Zone zone = new Zone(new Account(limits()), start, end, end, hugePage, isPrivate);
      int tables = 0;
      while (zone.take(4 * MIB) != 0) {
        tables++;
      }
      return tables;
    } finally {
      Linux.unmap(mapping, 36 * MIB);
    }
  }

  @Test
  void onlyAClaimOfMappingsRecountsThemAfterADrift() throws IOException {
    leaveMappings(100);
    ProcessLimits limits = limits();
    assertThat(limits.claim(new Cost(0, 0, 60), false)).isNull();
    assertThat(limits.claim(new Cost(MIB, MIB, 0), false)).isNull();
    // Had the last claim counted, the next would rely on that count and miss this change.
    leaveMappings(0);
    assertThat(limits.claim(ONE_MAPPING, false)).isEqualTo(Limit.MAPPINGS);
  }

  @Test
  void aRefusalForBytesRereadsTheQuotaButCountsNoMappings() throws IOException {
    leaveAddresses(MIB);
    leaveMappings(1);
    ProcessLimits limits = limits();
    Cost reservation = Cost.ofReservation(100 * MIB, 0);
    assertThat(limits.claim(reservation, false)).isEqualTo(Limit.ADDRESS_QUOTA);
    leaveAddresses(GIB);
    leaveMappings(0);
    nanos += TimeUnit.SECONDS.toNanos(1);
    assertThat(limits.claim(reservation, false)).isNull();
    // A new count would have found that no mapping is left.
    assertThat(limits.claim(ONE_MAPPING, false)).isNull();
  }

  @Test
  void aRefusalForMappingsRecountsThemOnceASecond() throws IOException {
    leaveMappings(0);
    ProcessLimits limits = limits();
    leaveMappings(1);
    assertThat(limits.claim(ONE_MAPPING, false)).isEqualTo(Limit.MAPPINGS);
    nanos += TimeUnit.SECONDS.toNanos(1);
    assertThat(limits.claim(ONE_MAPPING, false)).isNull();
  }

  /** Of 800 mappings, the library leaves 100 to the JVM. */
  private void leaveMappings(int count) throws IOException {
    write("sys/vm/max_map_count", "800\n");
    write("self/maps", "a mapping\n".repeat(700 - count));
  }

  private ProcessLimits limits() {
    return new ProcessLimits(proc.toFile(), () -> nanos);
  }

  private void leaveAddresses(long bytes) throws IOException {
    write("self/limits", "Max address space  " + (GIB + bytes) + "  unlimited  bytes\n");
    write("self/status", "VmPeak:\t 9999999 kB\nVmSize:\t " + GIB / 1024 + " kB\n");
  }

  private void putStackAt(long address) throws IOException {
    write("self/stat", "1 (a (b) c) S" + " 0".repeat(24) + " " + address + " 0 0\n");
  }

  private void commit(long limit, long used) throws IOException {
    write(
        "meminfo", "CommitLimit: " + limit / 1024 + " kB\nCommitted_AS: " + used / 1024 + " kB\n");
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(proc.resolve(name).getParent());
    Files.writeString(proc.resolve(name), text);
  }
}
