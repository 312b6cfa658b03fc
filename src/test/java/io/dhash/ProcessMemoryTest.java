package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static io.dhash.testing.ThisProcess.bytesOf;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.dhash.internal.memory.Region;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import io.dhash.testing.ThisProcess;
import io.dhash.testing.Warnings;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Maps under the limits of a process. Each test has a JVM of its own, which must stay healthy. */
@Tag("slow")
class ProcessMemoryTest extends SharedFixture {
  private static final int RLIMIT_DATA = 2;
  private static final int RLIMIT_AS = 9;

  @ParameterizedTest
  @CsvSource({"v, false", "v, true", "d, false", "d, true"})
  void underAQuotaEveryKindOfMapEndsFull(String quota, String portable) {
    run(UnderQuota.class, quota, portable);
  }

  /** Fills maps that have more budget than the quota leaves, and one that has less. */
  static final class UnderQuota {
    public static void main(String[] arguments) {
      boolean onAddresses = arguments[0].equals("v");
      System.setProperty(Region.PORTABLE_PROPERTY, arguments[1]);
      try (Warnings log = new Warnings()) {
        // Make the C library create its malloc arenas now, and not in the middle of the test.
        ThisProcess.startThreads(50);
        if (onAddresses) {
          setQuota(RLIMIT_AS, bytesOf("VmSize") + 180 * MIB);
        } else {
          setQuota(RLIMIT_DATA, (bytesOf("VmData") + 50 * MIB) * 4 / 3);
        }
        for (Function<Long, AnyMap> kind : AnyMap.kinds()) {
          try (AnyMap map = kind.apply(1024 * MIB)) {
            assertThat(map.fill()).hasMessageContaining("ulimit -" + arguments[0]);
            assertThat(map.committedBytes()).isGreaterThan(4 * MIB);
            ThisProcess.startThreads(8);
          }
        }
        try (AnyMap map = AnyMap.kinds().getLast().apply(4 * MIB)) {
          assertThat(map.fill()).hasMessageNotContaining("ulimit");
        }
        assertThatExceptionOfType(MapFullException.class)
            .isThrownBy(LongMap.builder().maxBytes(8192 * MIB).expectedSize(100_000_000)::build)
            .withMessageContaining("ulimit -" + arguments[0]);
        assertThat(log.messages())
            .hasSize(onAddresses && arguments[1].equals("false") ? 1 : 0)
            .allMatch(message -> message.contains("falls back") && message.contains("ulimit -v"));
      }
    }
  }

  @Test
  void filesThatDoNotFitUnderAQuotaAreRefusedByItsName() {
    keep(LongMap.builder().maxBytes(1024 * MIB).sharedFile(file).build());
    run(FilesUnderQuota.class, file.toString(), secondFile.toString());
  }

  static final class FilesUnderQuota {
    public static void main(String[] files) throws IOException {
      setQuota(RLIMIT_AS, bytesOf("VmSize") + 1024 * MIB);
      assertThatIOException()
          .isThrownBy(() -> LongMapReader.attach(Path.of(files[0])))
          .withMessageContaining("ulimit -v");
      Path own = Path.of(files[1]);
      assertThatExceptionOfType(MapFullException.class)
          .isThrownBy(LongMap.builder().maxBytes(1024 * MIB).sharedFile(own)::build)
          .withMessageContaining("ulimit -v");
      assertThat(own).doesNotExist();
      try (LongMap _ = LongMap.builder().maxBytes(MIB).sharedFile(own).build()) {
        LongMapReader.attach(own).close();
      }
    }
  }

  @Test
  void anAddressThatFindsNoMemoryCanBeAskedForAgain() {
    run(AddressUnderQuota.class);
  }

  static final class AddressUnderQuota {
    public static void main(String[] arguments) {
      long quota = bytesOf("VmData") + 256 * MIB;
      setQuota(RLIMIT_DATA, quota);
      // With this map's table, the headroom is a quarter of the quota, and so over 64 MiB.
      try (LongMap _ = LongMap.builder().maxBytes(256 * MIB).expectedSize(2_000_000).build();
          LongMap map = LongMap.builder().maxBytes(MIB).build()) {
        try (Arena others = Arena.ofConfined()) {
          var _ = others.allocate(quota - bytesOf("VmData") - 32 * MIB);
          assertThatExceptionOfType(MapFullException.class)
              .isThrownBy(map::nativeAddress)
              .withMessageContaining("ulimit -d");
        }
        assertThat(map.nativeAddress()).isPositive();
      }
    }
  }

  @Test
  void theFallbackTakesAboutItsBudgetAndGivesItBack() {
    run(Fallback.class);
  }

  static final class Fallback {
    public static void main(String[] arguments) {
      System.setProperty(Region.PORTABLE_PROPERTY, "true");
      long budget = 256 * MIB;
      long before = bytesOf("VmData");
      try (AnyMap map = AnyMap.kinds().getLast().apply(budget)) {
        assertThat(map.fill()).hasMessageContaining("maxBytes");
        assertThat(bytesOf("VmData") - before).isBetween(budget * 9 / 10, budget * 5 / 4);
      }
      assertThat(bytesOf("VmData") - before).isLessThan(budget / 3);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {MIB, AnyMap.DEFAULT_BUDGET})
  void tensOfThousandsOfMapsLeaveRoomForThreads(long budget) {
    run(ManyMaps.class, String.valueOf(budget));
  }

  /** At two mappings each, these are more than Linux allows by default. */
  static final class ManyMaps {
    private static final int MAPS = 35_000;

    public static void main(String[] arguments) {
      List<Function<Long, AnyMap>> kinds = AnyMap.kinds();
      List<AnyMap> maps = new ArrayList<>();
      try (Warnings log = new Warnings()) {
        while (maps.size() < MAPS) {
          maps.add(kinds.get(maps.size() % kinds.size()).apply(Long.valueOf(arguments[0])));
        }
        // The stride is a prime, so that every kind of map is written to.
        for (int i = 0; i < MAPS; i += 31) {
          maps.get(i).put().accept(1);
          assertThat(maps.get(i).has().test(1)).isTrue();
        }
        ThisProcess.startThreads(200);
        assertThat(log.messages()).hasSizeLessThan(2);
      }
    }
  }

  @Test
  void lockingMemoryMakesResidentOnlyWhatIsUsed() {
    List<String> output = run(Locked.class, file.toString());
    assumeFalse(output.contains(Locked.NOT_ALLOWED), Locked.NOT_ALLOWED);
  }

  static final class Locked {
    static final String NOT_ALLOWED = "this user may not lock that much memory";
    private static final long BUDGET = 256 * MIB;

    public static void main(String[] files) throws IOException {
      boolean isPower = System.getProperty("os.arch").startsWith("ppc");
      int future = isPower ? 0x4000 : 2; // MCL_FUTURE
      try (LongMap _ = LongMap.builder().maxBytes(MIB).build()) {
        // The first map starts a thread, whose stack is not to be counted.
        if (!mayLockWithoutLimit() || ThisProcess.call("mlockall", future) != 0) {
          System.out.println(NOT_ALLOWED);
          return;
        }
        emptyMapsAreSmall();
        aFileStaysSparse(Path.of(files[0]));
        usedMemoryIsLockedUntilItIsFreed();
      }
    }

    private static boolean mayLockWithoutLimit() {
      int capIpcLock = 14;
      return ThisProcess.lines("limits").stream()
              .anyMatch(line -> line.matches("Max locked memory +unlimited.*"))
          || ThisProcess.lines("status").stream()
              .filter(line -> line.startsWith("CapEff:"))
              .anyMatch(
                  line -> (Long.parseLong(line.substring(7).strip(), 16) >> capIpcLock) % 2 == 1);
    }

    private static void emptyMapsAreSmall() {
      for (Function<Long, AnyMap> kind : AnyMap.kinds()) {
        long before = bytesOf("RssAnon");
        try (AnyMap _ = kind.apply(BUDGET)) {
          assertThat(bytesOf("RssAnon") - before).isLessThan(BUDGET / 8);
        }
      }
    }

    private static void aFileStaysSparse(Path file) throws IOException {
      long before = bytesOf("RssShmem") + bytesOf("RssFile");
      try (LongMap map = LongMap.builder().maxBytes(BUDGET).sharedFile(file).build();
          LongMapReader reader = LongMapReader.attach(file)) {
        map.put(1, 10);
        assertThat(reader.get(1)).isEqualTo(10);
        assertThat(bytesOf("RssShmem") + bytesOf("RssFile") - before).isLessThan(BUDGET / 8);
      }
    }

    private static void usedMemoryIsLockedUntilItIsFreed() {
      try (BytesMap map = BytesMap.builder().maxBytes(BUDGET / 2).build()) {
        long before = lockedBytes();
        assertThat(AnyMap.of(map).fill()).hasMessageContaining("maxBytes");
        long full = lockedBytes();
        assertThat(full - before).isGreaterThan(BUDGET * 4 / 10);
        map.clear();
        if (canDiscardLockedPages()) {
          eventually(() -> assertThat(full - lockedBytes()).isGreaterThan(BUDGET / 4));
        }
      }
    }

    /** Unlike VmLck, this counts only pages that exist. */
    private static long lockedBytes() {
      return ThisProcess.lines("smaps_rollup").stream()
          .filter(line -> line.startsWith("Locked:"))
          .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
          .sum();
    }

    /** Probes with an empty range, which a kernel accepts for any advice that it knows. */
    private static boolean canDiscardLockedPages() {
      int madvDontneedLocked = 24;
      return ThisProcess.call("madvise", 0, 0, madvDontneedLocked) == 0;
    }
  }

  /** Does to the running process what {@code ulimit} does before it starts. */
  private static void setQuota(int resource, long bytes) {
    try (Arena arena = Arena.ofConfined()) {
      long limits = arena.allocateFrom(JAVA_LONG, bytes, bytes).address();
      assertThat(ThisProcess.call("setrlimit", resource, limits)).isZero();
    }
  }

  private static List<String> run(Class<?> program, String... arguments) {
    List<String> command = new ArrayList<>(Jvm.command(program.getName()));
    command.addAll(List.of(arguments));
    try (Child jvm = new Child(command)) {
      return jvm.finish();
    }
  }
}
