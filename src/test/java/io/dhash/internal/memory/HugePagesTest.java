package io.dhash.internal.memory;

import static io.dhash.internal.memory.Region.SLAB_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.testing.ThisProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a region asks of the kernel, as {@code /proc/self/smaps} shows it. */
class HugePagesTest {
  private static final long MIB = 1 << 20;
  private static final long USUAL = HugePages.USUAL_SIZE;
  private static final String HUGE = " hg";
  private static final String NEVER_HUGE = " nh";
  private static final String WIPED_ON_FORK = " wf";

  /** Does at once what khugepaged does in time. Linux has it from 6.1 on. */
  private static final int MADV_COLLAPSE = 25;

  @TempDir Path folder;

  /** Each test has limits of its own, and so gets no range that another test has left idle. */
  private final ProcessLimits limits = new ProcessLimits(new File("/proc"), System::nanoTime);

  private MappedRegion region;

  @BeforeEach
  void needHugePages() {
    assumeTrue(
        Region.mayUseLinux() && Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage")));
  }

  @AfterEach
  void closeRegion() {
    if (region != null) {
      region.close();
    }
  }

  @Test
  void theKernelDoesNotRefillFreedSlabs() {
    assumeTrue(HugePages.SYSTEM_SIZE == USUAL);
    open(64 * MIB, USUAL);
    List<Long> slabs = takeSlabs(32 * MIB);
    assumeTrue(Linux.advise(region.base() + 8 * MIB, USUAL, MADV_COLLAPSE));
    for (int i = 0; i < slabs.size(); i++) {
      if (i % 8 != 0) {
        region.free(slabs.get(i), SLAB_BYTES);
      }
    }
    long resident = residentBytes();
    assertThat(resident).isLessThan(8 * MIB);

    for (long offset = 0; offset < 32 * MIB; offset += USUAL) {
      Linux.advise(region.base() + offset, USUAL, MADV_COLLAPSE);
    }

    assertThat(residentBytes()).isEqualTo(resident);
  }

  @Test
  void growthGetsHugePagesAgainOnceTheHolesAreFilled() {
    open(512 * MIB, USUAL);
    List<Long> slabs = takeSlabs(16 * MIB);
    int mappings = mappings().size();
    for (int round = 0; round < 10; round++) {
      assertThat(flagsAt(slabs.getLast())).contains(HUGE);
      slabs.subList(0, 20).forEach(slab -> region.free(slab, SLAB_BYTES));
      takeSlabs(19 * SLAB_BYTES);
      assertThat(flagsAt(slabs.getLast())).contains(NEVER_HUGE);
      slabs = takeSlabs(8 * MIB);
    }
    assertThat(mappings()).hasSize(mappings);
  }

  @Test
  void aReusedRangeStartsWithSmallPagesAndIsHiddenFromChildren() {
    open(512 * MIB, USUAL);
    assumeTrue(region.staysReadable());
    long late = takeSlabs(16 * MIB).getLast();
    MappedRegion closed = region;
    closed.close();
    open(512 * MIB, USUAL);
    assertThat(region.base()).isEqualTo(closed.base());
    assertThat(mappings())
        .hasSizeLessThanOrEqualTo(3)
        .allSatisfy(mapping -> assertThat(mapping.flags).contains(NEVER_HUGE, WIPED_ON_FORK));
    takeSlabs(16 * MIB);
    assertThat(flagsAt(late)).contains(HUGE, WIPED_ON_FORK);
  }

  /** The zone claims no mappings for these tables, so the kernel must really merge them. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void laterTablesAddNoMappings(boolean inFile) {
    if (inFile) {
      region = FileRegion.create(new FileSpec(folder.resolve("map"), 0600, _ -> true), 64 * MIB);
    } else {
      open(64 * MIB, USUAL);
    }
    Memory.storePlain(region.allocate(USUAL), 0, 1);
    int mappings = mappings().size();
    for (long bytes : new long[] {4 * MIB, 2 * MIB, 8 * MIB}) {
      Memory.storePlain(region.allocate(bytes), 0, 1);
      assertThat(mappings()).hasSize(mappings);
    }
  }

  @Test
  void aSmallMapStaysOffHugePagesOf512Mib() {
    long hugePage = 512 * MIB;
    open(16 * hugePage, hugePage);
    assertThat(flagsAt(takeSlabs(32 * MIB).getLast())).contains(NEVER_HUGE);
    assertThat(flagsAt(region.allocate(hugePage / 2))).contains(NEVER_HUGE);
    long table = region.allocate(hugePage);
    assertThat(table % hugePage).isZero();
    assertThat(flagsAt(table)).contains(HUGE);
  }

  @Test
  void slabsGetHugePagesAfterFourOfAnySize() {
    long hugePage = 32 * MIB;
    open(16 * hugePage, hugePage);
    List<Long> slabs = takeSlabs(5 * hugePage + SLAB_BYTES);
    assertThat(flagsAt(region.base() + 4 * hugePage - 1)).contains(NEVER_HUGE);
    Mapping huge = mappingAt(slabs.getLast());
    assertThat(huge.flags).contains(HUGE);
    assertThat(List.of(huge.start, huge.end)).allMatch(address -> address % hugePage == 0);
  }

  @Test
  void aFileWithAFreedSlabIsLeftAlone() {
    region = FileRegion.create(new FileSpec(folder.resolve("map"), 0600, _ -> true), 16 * MIB);
    List<Long> slabs = takeSlabs(MIB);
    assertThat(flagsAt(slabs.getLast())).doesNotContain(HUGE, NEVER_HUGE);
    region.free(slabs.get(1), SLAB_BYTES);
    assertThat(flagsAt(slabs.getLast())).contains(NEVER_HUGE);
  }

  @Test
  void theSizeIsTheSystems() throws IOException {
    Path size = folder.resolve("hpage_pmd_size");
    assertThat(HugePages.sizeIn(size.toFile())).isEqualTo(USUAL);
    assertThat(HugePages.sizeIn(Files.writeString(size, "536870912\n").toFile()))
        .isEqualTo(512 * MIB);
  }

  private void open(long budget, long hugePage) {
    Account account = new Account(limits);
    region = Objects.requireNonNull(MappedRegion.reserve(budget, account, hugePage));
  }

  private List<Long> takeSlabs(long bytes) {
    List<Long> slabs = new ArrayList<>();
    while (slabs.size() < bytes / SLAB_BYTES) {
      slabs.add(region.allocate(SLAB_BYTES));
      Memory.storePlain(slabs.getLast(), 0, 1);
    }
    return slabs;
  }

  private record Mapping(long start, long end, long residentBytes, String flags) {}

  private long residentBytes() {
    return mappings().stream().mapToLong(Mapping::residentBytes).sum();
  }

  private String flagsAt(long address) {
    return mappingAt(address).flags;
  }

  private Mapping mappingAt(long address) {
    return mappings().stream().filter(mapping -> address < mapping.end).findFirst().orElseThrow();
  }

  /** The region's mappings, in the order of their addresses. */
  private List<Mapping> mappings() {
    List<Mapping> mappings = new ArrayList<>();
    String[] range = {};
    long resident = 0;
    for (String line : ThisProcess.lines("smaps")) {
      if (line.matches("\\p{XDigit}+-.*")) {
        range = line.split("[- ]", 3);
      } else if (line.startsWith("Rss:")) {
        resident = 1024 * Long.parseLong(line.replaceAll("\\D", ""));
      } else if (line.startsWith("VmFlags:")) {
        long start = Long.parseUnsignedLong(range[0], 16);
        long end = Long.parseUnsignedLong(range[1], 16);
        if (end > region.base() && start < region.base() + region.bytes()) {
          mappings.add(new Mapping(start, end, resident, line));
        }
      }
    }
    return mappings;
  }
}
