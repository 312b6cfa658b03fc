package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the relativistic engine differs: it keeps its hash, and its growth waits for readers. */
class RelativisticTest extends MapFixture {
  @BeforeEach
  void chooseTheEngine() {
    variant = new Variant(Engine.RELATIVISTIC, false);
  }

  @Test
  void anotherHashIsRefusedBeforeItIsCalled() {
    LongMap map = open(LongMap.builder().hash(LongHash.JENKINS));
    fill(map, 0, 100);
    LongHash failing = (key, _) -> Math.floorDiv(key, 0);
    for (LongHash other : List.of(LongHash.FAST, LongHash.SIPHASH, failing)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> map.rebuild(10_000, other, 1))
          .withMessageContainingAll("hash must be", "JENKINS", "RELATIVISTIC");
    }
    assertThat(map.stats().rebuilds()).isZero();
    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void aResizeKeepsTheSeedAndDoesNotCallTheHash() {
    Set<Long> seeds = ConcurrentHashMap.newKeySet();
    AtomicLong calls = new AtomicLong();
    LongHash recording =
        (key, seed) -> {
          seeds.add(seed);
          calls.incrementAndGet();
          return key;
        };
    LongMap map = open(LongMap.builder().seed(42).hash(recording));
    fill(map, 0, 300);
    map.rebuild(10_000, recording, 1);
    map.rebuild();
    map.rebuild(0, recording, 1);
    assertThat(calls).hasValue(300);
    assertHoldsExactly(map, 0, 300);
    assertThat(seeds).containsExactly(42L);
    assertThatIllegalArgumentException().isThrownBy(() -> map.rebuild(0, (key, _) -> key, 1));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 64})
  void resizesByAnyFactorAndLeavesPreciseChains(int threads) {
    LongMap map = open(LongMap.builder().tuning(TINY));
    fill(map, 0, 1000);
    for (long buckets : new long[] {4, 4096, 8192, 8192, 64, 2, 1024}) {
      map.rebuild(buckets * 3 / 4, LongHash.FAST, threads);
      MapStats stats = map.stats();
      assertThat(stats.buckets()).isEqualTo(buckets);
      assertThat(stats.isRebuilding()).isFalse();
      assertThat((long) stats.longestChain()).isLessThan(1500 / buckets + 24);
      assertHoldsExactly(map, 0, 1000);
    }
  }

  @Test
  void writersGoOnWhileAnUnzipWaitsForAReaderThatIsNamed() {
    LongMap map = open(LongMap.builder().hash(StoppedCall.HASH));
    fill(map, 0, 300);
    try (StoppedCall reader = StoppedCall.in(map, "sleepy");
        Actor resizer = new Actor("resizer")) {
      CompletableFuture<?> resizing = resizer.start(() -> map.rebuild(3000, StoppedCall.HASH, 1));
      eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly("sleepy"));
      assertThat(map.stats().buckets()).isEqualTo(4096);
      drain(map, 0, 200);
      fill(map, 300, 3000);
      assertHoldsExactly(map, 200, 3000);
      assertThat(resizing).isNotDone();

      reader.resume();
      Actor.finish(resizing);
    }
    assertHoldsExactly(map, 200, 3000);
  }

  @Test
  void aWritersOwnOtherHandleDoesNotStopGrowth() {
    LongMap map = open(LongMap.builder().maintenance(new Maintenance()));
    try (LongMap.Handle forgotten = map.handle()) {
      forgotten.put(0, 0);
      fill(map, 0, 20_000);
      assertThat(map.stats().buckets()).isGreaterThan(10_000);
      assertThat(forgotten.get(1)).isEqualTo(valueOf(1));
    }
  }

  /**
   * The hash changes after the insert. The new value finds the node only because two chains are
   * still zipped.
   */
  @Test
  void aRemovalUnderAnotherHashThanTheInsertsLeavesTheNodeAlone() {
    AtomicLong answer = new AtomicLong();
    LongHash fickle = StoppedCall.stoppable((_, _) -> answer.get());
    LongMap map = open(LongMap.builder().tuning(TINY).hash(fickle));
    map.put(1, 10);
    // This hash shares a bucket with 0 in a table of two buckets, but not in one of eight.
    answer.set(2);
    map.put(2, 20);
    try (StoppedCall reader = StoppedCall.in(map, "reader");
        Actor resizer = new Actor("resizer")) {
      CompletableFuture<?> resizing = resizer.start(() -> map.rebuild(6, fickle, 1));
      eventually(() -> assertThat(map.stats().buckets()).isEqualTo(8));
      assertThat(map.get(1)).isEqualTo(10);
      assertThat(map.remove(1)).isEqualTo(MISSING);
      reader.resume();
      Actor.finish(resizing);
    }
    answer.set(0);
    assertThat(map.remove(1)).isEqualTo(10);
  }

  @Test
  void closeEndsAnUnzipThatWaitsForAReader() {
    LongMap map = open(LongMap.builder().hash(StoppedCall.HASH));
    try (var _ = StoppedCall.in(map, "reader");
        Actor resizer = new Actor("resizer")) {
      CompletableFuture<?> resizing = resizer.start(() -> map.rebuild(3000, StoppedCall.HASH, 2));
      eventually(() -> assertThat(map.stats().buckets()).isEqualTo(4096));
      map.close();
      assertThatIllegalStateException().isThrownBy(() -> Actor.finish(resizing));
    }
  }

  @Test
  void anUnzipOutlivesTheHandleOfADeadThreadWithNoMaintenance() {
    LongMap map = open(LongMap.builder().maintenance(new Maintenance()));
    LongMap.Handle handle = map.handle();
    Actor.inParallel(1, _ -> fill(handle, 0, 300));
    map.rebuild(3000, LongHash.FAST, 1);
    assertHoldsExactly(map, 0, 300);
    handle.close();
  }
}
