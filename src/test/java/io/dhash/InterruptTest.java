package io.dhash;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.maintenance.Scheduler;
import io.dhash.internal.maintenance.SharedThread;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A thread that is interrupted waits like any other, and is still interrupted afterwards. */
class InterruptTest extends MapFixture {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /**
   * The wait takes half a second, in pauses of 50 microseconds. If the interrupt cut the pauses
   * short, there would be far more of them.
   */
  @ParameterizedTest
  @EnumSource
  void aPutThatWaitsForMemorySleeps(Engine engine) {
    variant = new Variant(engine, false);
    LongMap map =
        open(LongMap.builder().maxBytes(MIB).hash(StoppedCall.HASH).maintenance(new Maintenance()));
    try (var _ = StoppedCall.in(map, "holds the memory")) {
      long parksBefore = parks();

      Thread.currentThread().interrupt();
      assertThatExceptionOfType(MapFullException.class)
          .isThrownBy(
              () ->
                  LongStream.range(1, MIB).forEach(key -> map.remove(key, map.addAndGet(key, 1))));

      assertThat(Thread.interrupted()).isTrue();
      assertThat(parks() - parksBefore)
          .isBetween(1L, 2 * NativeAllocator.PATIENCE_NANOS / NativeAllocator.PAUSE_NANOS + 10);
    }
  }

  /**
   * The library's own threads are exempt: each clears its interrupt before it sleeps, since no
   * caller needs it kept.
   */
  @Test
  void everyWaitOfACallerGoesThroughParking() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Parking.class, Scheduler.class, SharedThread.class)
        .and()
        .doNotHaveSimpleName("DetachWaiter")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(LockSupport.class)
        .check(
            new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("io.dhash"));
  }

  private static long parks() {
    return THREADS.getThreadInfo(Thread.currentThread().threadId()).getWaitedCount();
  }
}
