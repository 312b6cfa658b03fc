package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.drain;
import static io.dhash.stress.faults.Drills.eventually;
import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.sized;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.MapStats;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Hash flooding: MapDB 30 and Redis 663. */
class FloodFaultsTest {
  private static final long LEAKED_SEED = 1;
  private static final int KEYS = 2000;
  private static final int SHORT_CHAIN = 16;

  /** The table is large enough from the start, so every rebuild is the answer to a flood. */
  private static final Setup PRESIZED = Setup.DEFAULT.expectedSize(2 * KEYS).seed(LEAKED_SEED);

  @Fault
  void collidingKeysCauseAReseed(Subject subject) {
    LongHash broken = (key, seed) -> seed == LEAKED_SEED ? 0 : LongHash.FAST.hash(key, seed);
    try (Specimen map = subject.open(PRESIZED.hash(broken))) {
      fill(map, 0, KEYS);
      eventually(() -> assertAnswered(subject, map.stats()));
      assertThat(map.stats().rebuilds()).isEqualTo(subject.changesItsHash() ? 1 : 0);
      assertThat(LongStream.range(0, KEYS)).allMatch(key -> map.get(key) == key);
    }
  }

  @Fault
  void aConstantHashCausesNoEndlessReseeds(Subject subject) {
    try (Specimen map = subject.open(PRESIZED.hash((_, _) -> 42))) {
      Runnable traffic =
          () -> {
            drain(map, 0, KEYS);
            fill(map, 0, KEYS);
          };
      eventually(
          () -> {
            traffic.run();
            assertAnswered(subject, map.stats());
          });
      int rounds = subject.changesItsHash() ? sized(100, 5000) : sized(5, 200); // Chains stay long.
      IntStream.range(0, rounds).forEach(_ -> traffic.run());
      assertAnswered(subject, map.stats());
      assertThat(map.stats().rebuilds()).isLessThanOrEqualTo(3);
    }
  }

  /** An engine that keeps its hash cannot recover, and must say what is wrong. */
  private static void assertAnswered(Subject subject, MapStats stats) {
    assertThat(stats.floods()).isPositive();
    assertThat(stats.isRebuilding()).isFalse();
    if (subject.changesItsHash()) {
      assertThat(stats.longestChain()).isLessThan(SHORT_CHAIN);
    } else {
      assertThat(stats.longestChain()).isEqualTo(KEYS);
    }
  }
}
