package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.SleepingMillisIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class MaintenanceTest extends MapFixture {
  private final Maintenance maintenance = new Maintenance();
  private final LongMap.Builder builder = LongMap.builder().maintenance(maintenance);

  @Test
  void anAgentRunnerServesSeveralMaps() {
    List<Throwable> errors = new CopyOnWriteArrayList<>();
    try (AgentRunner runner =
        new AgentRunner(new SleepingMillisIdleStrategy(1), errors::add, null, maintenance)) {
      AgentRunner.startOnThread(runner);
      List<LongMap> maps = List.of(open(builder), open(builder));
      maps.forEach(map -> fill(map, 0, 50_000));
      maps.forEach(LongMap::clear);
      maps.forEach(map -> eventually(() -> assertSmall(map)));
    }
    assertThat(errors).isEmpty();
  }

  @Test
  void aDutyCycleCanInterleaveItWithAHandleOnOneThread() {
    LongMap map = open(builder);
    try (LongMap.Handle handle = map.handle()) {
      for (long key = 0; key < 50_000; key++) {
        handle.put(key, valueOf(key));
        maintenance.doWork();
      }
      assertThat(map.stats().buckets()).isGreaterThan(50_000);
      drain(handle, 0, 50_000);
      eventually(
          () -> {
            runUntilIdle(maintenance);
            assertSmall(map);
          });
    }
  }

  @Test
  void nothingShrinksUntilItIsRunAndNoThreadIsStarted() {
    LongMap map = open(builder);
    fill(map, 0, 50_000);
    // If FLAT were drained any further, its writers would shrink the table without maintenance.
    drain(map, variant.engine() == Engine.FLAT ? map.stats().buckets() / 24 : 0, 50_000);
    assertThat(sharedThreads()).isEmpty();
    assertThat(map.stats().buckets()).isGreaterThan(25_000);
    assertThat(maintenance.doWork()).isOne();
  }

  @Test
  void aClosedMapGivesItNoWork() {
    LongMap map = open(builder);
    fill(map, 0, 50_000);
    map.close();
    assertThat(maintenance.doWork()).isZero();
    assertThat(warnings.messages()).isEmpty();
  }

  @Test
  void mapsShareOneDaemonThreadThatEndsWithTheLastOfThem() {
    LongMap first = open();
    LongMap second = open();
    assertThat(sharedThreads()).singleElement().matches(Thread::isDaemon);
    first.close();
    first.close();
    assertThat(sharedThreads()).hasSize(1);
    second.close();
    eventually(() -> assertThat(sharedThreads()).isEmpty());

    LongMap third = open();
    fill(third, 0, 50_000);
    third.clear();
    eventually(() -> assertSmall(third));
  }

  @Test
  void theSharedThreadKeepsNothingOfItsFirstCaller() throws InterruptedException {
    ThreadGroup plugin = new ThreadGroup("plugin");
    plugin.setMaxPriority(Thread.MIN_PRIORITY);
    eventually(() -> assertThat(sharedThreads()).isEmpty());

    Thread.ofPlatform().group(plugin).start(this::open).join();

    Thread shared = sharedThreads().getFirst();
    assertThat(shared.getThreadGroup().getParent()).isNull();
    assertThat(shared.getPriority()).isEqualTo(Thread.NORM_PRIORITY);
  }

  @Test
  void theSharedThreadSleepsWhileMapsAreOnlyReadAndUpdated() throws InterruptedException {
    LongMap map = open();
    fill(map, 0, 20_000);
    drain(map, 0, 10_000);
    Thread shared = sharedThreads().getFirst();
    shared.interrupt();
    eventually(
        () -> {
          // Check that the thread has cleared the interrupt: until it runs, its state is still
          // WAITING.
          assertThat(shared.isInterrupted()).isFalse();
          assertThat(map.stats().pendingBytes()).isZero();
          assertThat(shared.getState()).isEqualTo(Thread.State.WAITING);
        });
    long sleeps = sleepsOf(shared);
    fill(map, 10_000, 20_000);
    assertHoldsExactly(map, 10_000, 20_000);
    Thread.sleep(200);
    assertThat(sleepsOf(shared)).isEqualTo(sleeps);
  }

  @Test
  void aDroppedMapLetsTheSharedThreadEnd() {
    LongMap.builder().engine(variant.engine()).build().put(1, 1);
    eventually(
        () -> {
          System.gc();
          assertThat(sharedThreads()).isEmpty();
        });
  }

  private static void assertSmall(LongMap map) {
    assertThat(map.stats().committedBytes()).isLessThan(MIB / 4);
  }

  private static long sleepsOf(Thread thread) {
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(thread.threadId());
    return info.getWaitedCount();
  }

  private static List<Thread> sharedThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("dhash-maintenance"))
        .toList();
  }
}
