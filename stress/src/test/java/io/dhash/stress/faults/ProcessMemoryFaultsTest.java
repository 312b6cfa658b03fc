package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.MIB;
import static io.dhash.stress.faults.Drills.drain;
import static io.dhash.stress.faults.Drills.eventually;
import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.sized;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.Maintenance;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Faults that show in what the operating system charges to the process. */
@EnabledOnOs(OS.LINUX)
@Tag("slow")
class ProcessMemoryFaultsTest {
  /** Enough that what the JIT compiler takes and gives back is small beside the map. */
  private static final int LARGE = 2_000_000;

  /** Memory not returned: Ehcache 1477. The maps stay reachable, so no GC can be of help. */
  @CommonFault
  @Forked
  void closeAloneReturnsTheMemory(Subject subject) {
    long before = warmedUp(subject);
    List<Specimen> closed = new ArrayList<>();
    long used = 0;
    while (closed.size() < 1000) {
      try (Specimen map = subject.open(Setup.DEFAULT)) {
        fill(map, 0, sized(4000, 50_000));
        used += map.stats().committedBytes();
        closed.add(map);
      }
    }
    assertThat(ThisProcess.residentBytes() - before).isLessThan(used / 5);
    closed.forEach(map -> assertThatIllegalStateException().isThrownBy(map::size));
  }

  @CommonFault
  @Forked
  void aMapThatIsDroppedUnclosedIsFreed(Subject subject) {
    assertFreedOnceDropped(subject, _ -> {});
  }

  @CommonFault
  @Forked
  void aMapThatIsClosedUnderAnotherThreadsHandleIsFreedOnceDropped(Subject subject) {
    try (ExecutorService owner = Executors.newSingleThreadExecutor()) {
      assertFreedOnceDropped(
          subject,
          map -> {
            CompletableFuture.runAsync(() -> map.handle().put(0, 0), owner).join();
            map.close();
          });
    }
  }

  private static void assertFreedOnceDropped(Subject subject, Consumer<Specimen> lastUse) {
    long before = warmedUp(subject);
    long used = growthFrom(before, subject, lastUse);
    eventually(
        () -> {
          System.gc();
          assertThat(ThisProcess.residentBytes() - before).isLessThan(used / 4);
        });
  }

  private static long growthFrom(long before, Subject subject, Consumer<Specimen> lastUse) {
    Specimen map = subject.open(Setup.DEFAULT);
    fill(map, 0, LARGE);
    long growth = ThisProcess.residentBytes() - before;
    assertThat(map.size()).isEqualTo(LARGE);
    lastUse.accept(map);
    return growth;
  }

  /** Never shrinks: JCTools 422. */
  @Fault
  @Forked
  void drainingReturnsNineTenthsOfTheMemory(Subject subject) {
    long before = warmedUp(subject);
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      int entries = sized(2 * LARGE, 10 * LARGE);
      fill(map, 0, entries);
      long used = ThisProcess.residentBytes() - before;
      drain(map, 0, entries);
      eventually(() -> assertThat(ThisProcess.residentBytes() - before).isLessThan(used / 10));
    }
  }

  /** Tombstones pile up: high-scale-lib 9. One thread does all, so no pause adds a backlog. */
  @Fault
  @Forked
  void aSlidingWindowOfNewIdsKeepsMemoryFlat(Subject subject) {
    int window = 100_000;
    Maintenance maintenance = new Maintenance();
    long before = warmedUp(subject);
    try (Specimen map = subject.open(Setup.DEFAULT.expectedSize(window).maintenance(maintenance))) {
      fill(map, 0, window);
      // FLAT frees the slots of removed keys by rehashing, and has two tables while it does.
      long committed = map.stats().committedBytes() * (subject == Subject.LONG_FLAT ? 2 : 1);
      for (long id = 0; id < sized(5_000_000, 200_000_000); id += 100) {
        fill(map, id + window, id + window + 100);
        drain(map, id, id + 100);
        maintenance.doWork();
        if (id % window == 0) {
          assertThat(map.stats().committedBytes()).isLessThan(committed * 3 / 2);
        }
      }
      assertThat(ThisProcess.residentBytes() - before).isLessThan(committed + 32 * MIB);
    }
  }

  /** Too many mappings: Ehcache 3256. Linux merges neighbours, so holes are made between them. */
  @CommonFault
  @Forked
  void theCountOfMappingsStaysFlat(Subject subject) {
    warmedUp(subject);
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      // The JVM maps a little too, as it starts and ends threads.
      int limit = ThisProcess.mappings() + 30;
      int entries = sized(LARGE, 10 * LARGE);
      fill(map, 0, entries);
      assertThat(ThisProcess.mappings()).isLessThan(limit);
      for (long stripe = 0; stripe < entries; stripe += 20_000) {
        drain(map, stripe, stripe + 10_000);
      }
      eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
      assertThat(ThisProcess.mappings()).isLessThan(limit);
    }
  }

  /** Gets the code loaded and compiled, and returns the resident bytes after that. */
  private static long warmedUp(Subject subject) {
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      fill(map, 0, 300_000);
      drain(map, 0, 300_000);
      eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
    }
    return ThisProcess.residentBytes();
  }
}
