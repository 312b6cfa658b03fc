package io.dhash;

import static io.dhash.MapFixture.TINY;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs check.c in other processes: built as C and as C++ for this machine, or by {@code make
 * native-cross} for three architectures. Emulation shows that they agree on the layout. It does not
 * show their weak memory ordering, since the host's processor does the loads.
 */
class CrossTest extends SharedFixture {
  private static final boolean CROSS = Boolean.getBoolean("dhash.native.cross");
  private static final int REBUILDS = CROSS ? 1500 : 300;

  /** A build of check.c, and the emulator that runs it on a machine of another architecture. */
  record Build(String name, String target, String emulator) {
    static Build of(String name, String triple, String javaName, String emulator) {
      boolean isHost = System.getProperty("os.arch").equals(javaName);
      return new Build(name, triple + "-linux-gnu", isHost ? "" : emulator);
    }

    Child start(Path... files) {
      List<String> command = new ArrayList<>(emulator.isEmpty() ? List.of() : List.of(emulator));
      command.add(CTools.build("check-" + target));
      Stream.of(files).map(Path::toString).forEach(command::add);
      return new Child(command);
    }
  }

  static List<Build> builds() {
    if (CROSS) {
      return List.of(
          Build.of("x86-64", "x86_64", "amd64", "qemu-x86_64"),
          Build.of("aarch64", "aarch64", "aarch64", "qemu-aarch64"),
          Build.of("ppc64le", "powerpc64le", "ppc64le", "qemu-ppc64le"));
    }
    Build c = new Build("C", "cc", "");
    return CTools.isInstalled("c++") ? List.of(c, new Build("C++", "c++", "")) : List.of(c);
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  void noBuildMissesAPinnedKeyOfOneLiveMap() {
    builds().forEach(build -> CTools.build("check-" + build.target()));
    LongMap longs = Pinned.fill(keep(longsInFile().tuning(TINY).build()));
    BytesMap bytes =
        Pinned.fill(
            keep(
                BytesMap.builder()
                    .maxBytes(512 * MIB)
                    .sharedFile(secondFile)
                    .tuning(TINY)
                    .build()));
    RecordMap.Builder builder = RecordMap.builder(Pinned.RECORD).maxBytes(64 * MIB).tuning(TINY);
    RecordMap records = Pinned.fill(keep(builder.sharedFile(thirdFile).build()));
    List<String> results = new ArrayList<>();
    try (Churn churn = new Churn(longs, bytes, records)) {
      for (Build build : builds()) {
        String how = build.emulator().isEmpty() ? "native" : build.emulator();
        results.add("%-8s %-13s %s".formatted(build.name(), how, resultOf(build, churn)));
        report(results.getLast());
      }
    }
    report("Emulation checks the layout. It does not show weak memory ordering.");
    assertThat(results).allMatch(line -> line.contains(" ok: "));
  }

  private String resultOf(Build build, Churn churn) {
    try (Child reader = build.start(file, secondFile, thirdFile)) {
      assertThat(reader.readLine()).isEqualTo("ready");
      long before = churn.rebuilds();
      while (reader.isAlive() && churn.rebuilds() < before + REBUILDS) {
        LockSupport.parkNanos(10_000_000);
      }
      long rebuilds = churn.rebuilds() - before;
      long[] counts =
          Stream.of(reader.finish().getLast().split(" ", -1)).mapToLong(Long::parseLong).toArray();
      assertThat(counts[1]).as("lookups in the middle of a rebuild").isPositive();
      return "ok: %d lookups through %d rebuilds, %d in the middle of one, 0 pinned keys missed"
          .formatted(counts[0], rebuilds, counts[1]);
    } catch (AssertionError failure) {
      return "FAILED: " + failure.getMessage();
    }
  }

  private static void report(String line) {
    if (CROSS) {
      System.out.println(line);
    }
  }

  @ParameterizedTest
  @MethodSource("builds")
  void itReadsTheGoldenFilesAndNoticesADeadOwner(Build build) throws IOException {
    Child online;
    keep(new Image("bytes", secondFile));
    keep(new Image("records", thirdFile));
    try (var _ = new Image("longs", file)) {
      assertThat(keep(build.start(file, secondFile, thirdFile)).finish())
          .first()
          .isEqualTo("ready");
      online = keep(build.start(file));
      assertThat(online.readLine()).isEqualTo("ready");
    }
    assertThat(online.finish()).containsExactly("the map's owner has died");
  }

  @ParameterizedTest
  @MethodSource("builds")
  void aReaderHoldsMemoryForAsLongAsItLives(Build build) {
    LongMap map = Pinned.fill(keep(longsInFile().build()));
    Child reader = keep(build.start(file));
    assertThat(reader.readLine()).isEqualTo("ready");
    retireSome(map);
    String name = "an attached reader in process " + reader.pid();
    eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly(name));
    assertThat(map.stats().pendingBytes()).isPositive();
    reader.kill();
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }
}
