package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.google.common.util.concurrent.Uninterruptibles;
import io.dhash.TestMap.Calls;
import io.dhash.testing.Actor;
import io.dhash.testing.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A thread or a handle that is between calls delays nothing, whatever it did before. */
@ParameterizedClass
@MethodSource(TestMap.KINDS)
@SuppressWarnings("try") // Some tests close the map themselves, to see what that does.
class BetweenCallsTest {
  /** Enough writes for the map to treat their thread as a busy writer. */
  private static final int BURST = 100_000;

  /** If nothing were reused, this many writes would take more than {@link #SMALL_BUDGET}. */
  private static final int ROUND = 25_000;

  private static final long SMALL_BUDGET = 384 * 1024;
  private static final int WINDOW = 100;

  /** The bystander writes this key, and the test's own keys are positive. */
  private static final long BYSTANDERS_KEY = -1;

  @Parameter TestMap.Kind kind;

  @AutoClose private final Warnings warnings = new Warnings();
  @AutoClose private final Actor platform = new Actor("bystander");
  @AutoClose private final Actor virtual = new Actor(Thread.ofVirtual());

  /** Keeps the handles that are not meant to be dropped from being collected. */
  private final List<Calls> handles = new ArrayList<>();

  private long nextKey = WINDOW;

  /** Who has written, and makes no further call. */
  enum Bystander {
    OWN_HANDLE,
    PARKED_HANDLE,
    PARKED_VIRTUAL_HANDLE,
    DEAD_HANDLE,
    DEAD_VIRTUAL_HANDLE,
    DROPPED_HANDLE,
    DROPPED_VIRTUAL_HANDLE,
    PARKED_PLAIN_WRITER,
    PARKED_VIRTUAL_PLAIN_WRITER
  }

  /**
   * Each bystander in the hardest case, a burst with no maintenance, and a parked handle in the
   * others.
   */
  static List<Arguments> situations() {
    List<Arguments> some = new ArrayList<>();
    for (Bystander bystander : Bystander.values()) {
      some.add(arguments(bystander, BURST, false));
    }
    some.add(arguments(Bystander.PARKED_HANDLE, BURST, true));
    some.add(arguments(Bystander.PARKED_HANDLE, 1, true));
    some.add(arguments(Bystander.PARKED_HANDLE, 1, false));
    some.add(arguments(Bystander.OWN_HANDLE, 1, true));
    return some;
  }

  static List<Arguments> allSituations() {
    List<Arguments> all = new ArrayList<>();
    for (Bystander bystander : Bystander.values()) {
      for (int writes : new int[] {1, BURST}) {
        all.add(arguments(bystander, writes, true));
        all.add(arguments(bystander, writes, false));
      }
    }
    return all;
  }

  /** The bystander writes again before each step, since a step may take away what it had kept. */
  @ParameterizedTest(name = "{0} after {1} writes, maintained: {2}")
  @MethodSource("situations")
  void aBystanderDelaysNeitherReuseNorRebuildsNorGrowthNorClose(
      Bystander bystander, int writes, boolean maintained) {
    try (TestMap map = open(maintained, _ -> {})) {
      write(bystander, map, writes);
      assertThat(reusesMemory(map)).as("memory is reused").isTrue();

      write(bystander, map, writes);
      long rebuilds = map.stats().rebuilds();
      IntStream.range(0, 4).forEach(_ -> map.rebuild());
      assertThat(map.stats().rebuilds()).isGreaterThanOrEqualTo(rebuilds + 4);

      write(bystander, map, writes);
      long buckets = map.stats().buckets();
      LongStream.range(0, 16 * buckets).forEach(key -> map.plain().put(nextKey + key, key));
      eventually(() -> assertThat(map.stats().buckets()).isGreaterThanOrEqualTo(8 * buckets));
      assertThat(map.stats().stalledThreads()).isEmpty();

      write(bystander, map, writes);
      map.close();
      eventually(() -> assertThat(map.hasFreedItsMemory()).isTrue());
    }
    assertThat(warnings.messages()).isEmpty();
  }

  @ParameterizedTest(name = "{0} after {1} writes, maintained: {2}")
  @MethodSource("situations")
  void aSmallBudgetNeverFills(Bystander bystander, int writes, boolean maintained) {
    try (TestMap map = open(maintained, builder -> builder.maxBytes(SMALL_BUDGET))) {
      write(bystander, map, writes);
      churn(map.plain());
      assertThat(map.plain().get(BYSTANDERS_KEY)).isEqualTo(writes);
      assertThat(map.stats().size()).isEqualTo(WINDOW + 2);
    }
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0} after {1} writes, maintained: {2}")
  @MethodSource("allSituations")
  void bothHoldInEverySituation(Bystander bystander, int writes, boolean maintained) {
    aBystanderDelaysNeitherReuseNorRebuildsNorGrowthNorClose(bystander, writes, maintained);
    aSmallBudgetNeverFills(bystander, writes, maintained);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aThreadMayAlternateBetweenItsHandlesAndTheMap(boolean maintained) {
    try (TestMap map = open(maintained, builder -> builder.maxBytes(SMALL_BUDGET))) {
      Calls handle = map.handle();
      Calls onlyRead = map.handle();
      assertThat(onlyRead.get(0)).isEqualTo(MapFixture.MISSING);
      List.of(handle, map.plain(), map.handle(), handle).forEach(this::churn);
      assertThat(onlyRead.get(nextKey - 1)).isEqualTo(nextKey - 1);
      assertThat(map.stats().size()).isEqualTo(WINDOW + 1);
    }
  }

  /** This also shows that the checks above can fail. */
  @Test
  void aThreadInsideACallDoesDelayReuseAndClose() {
    try (TestMap map = open(false, builder -> builder.hash(StoppedCall.HASH));
        StoppedCall call = map.stopACall()) {
      assertThat(reusesMemory(map)).isFalse();
      map.close();
      assertThat(map.hasFreedItsMemory()).isFalse();
      call.resume();
      assertThat(map.hasFreedItsMemory()).isTrue();
    }
  }

  /** A map that is not maintained has an agent that nobody runs. */
  private TestMap open(boolean maintained, Consumer<MapBuilder<?>> settings) {
    return kind.open(
        maintained ? settings : settings.andThen(it -> it.maintenance(new Maintenance())));
  }

  private void write(Bystander bystander, TestMap map, int writes) {
    Calls handle = map.handle();
    Runnable throughHandle = () -> write(handle, writes);
    switch (bystander) {
      case OWN_HANDLE -> throughHandle.run();
      case PARKED_HANDLE -> platform.run(throughHandle);
      case PARKED_VIRTUAL_HANDLE -> virtual.run(throughHandle);
      case DEAD_HANDLE -> runToDeath(Thread.ofPlatform(), throughHandle);
      case DEAD_VIRTUAL_HANDLE -> runToDeath(Thread.ofVirtual(), throughHandle);
      case DROPPED_HANDLE -> platform.run(() -> write(map.handle(), writes));
      case DROPPED_VIRTUAL_HANDLE -> virtual.run(() -> write(map.handle(), writes));
      case PARKED_PLAIN_WRITER -> platform.run(() -> write(map.plain(), writes));
      case PARKED_VIRTUAL_PLAIN_WRITER -> virtual.run(() -> write(map.plain(), writes));
    }
    handles.add(handle);
  }

  private static void write(Calls calls, int writes) {
    for (int done = 1; done <= writes; done++) {
      calls.put(BYSTANDERS_KEY, done);
    }
  }

  private static void runToDeath(Thread.Builder threads, Runnable task) {
    Actor.finish(
        CompletableFuture.runAsync(
            task, body -> Uninterruptibles.joinUninterruptibly(threads.start(body))));
  }

  /**
   * Whether some round of churn takes no more memory. The first may well take some, and so may one
   * in which the system has paused the maintenance thread in the middle of a step.
   */
  private boolean reusesMemory(TestMap map) {
    for (int round = 0; round < 12; round++) {
      MapStats before = map.stats();
      churn(map.plain());
      MapStats after = map.stats();
      if (after.committedBytes() <= before.committedBytes()
          && after.pendingBytes() < SMALL_BUDGET) {
        return true;
      }
    }
    return false;
  }

  /** Slides a window over new keys, and keeps overwriting one other key. */
  private void churn(Calls calls) {
    for (long end = nextKey + ROUND; nextKey < end; nextKey++) {
      calls.put(nextKey, nextKey);
      calls.remove(nextKey - WINDOW);
      calls.put(Long.MAX_VALUE, nextKey);
    }
  }
}
