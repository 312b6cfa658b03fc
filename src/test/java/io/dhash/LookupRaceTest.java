package io.dhash;

import static io.dhash.MapFixture.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.TestMap.Calls;
import io.dhash.testing.Actor;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lookups race with the reuse of the memory that they read: by other keys, by the next table, and
 * by the next map after a close. Each value tells its map and its key, so a wrong one shows.
 */
@ParameterizedClass
@MethodSource(TestMap.KINDS)
class LookupRaceTest {
  /** Of each three keys, one is always present, one comes and goes, and one is never present. */
  private static final int KEYS = 3 * 40;

  private static final int MAPS = 20;
  private static final int REBUILDS_PER_MAP = 3;
  private static final int WRITES_PER_REBUILD = 500;

  @Parameter TestMap.Kind kind;

  @AutoClose private final Actor first = new Actor("plain reader");
  @AutoClose private final Actor second = new Actor("reader with a handle");
  @AutoClose private final Actor third = new Actor(Thread.ofVirtual());

  private final AtomicLong lookups = new AtomicLong();
  private volatile Generation current;
  private volatile boolean finished;

  /** One of the maps that follow each other. */
  private static final class Generation {
    final TestMap map;
    final long number;
    volatile boolean closing;

    Generation(TestMap map, long number) {
      this.map = map;
      this.number = number;
    }

    long valueOf(long key) {
      return number * KEYS + key;
    }

    void close() {
      closing = true;
      map.close();
    }
  }

  /** In a tiny table the chains are long, so a lookup spends most of its time following links. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLookupGivesARightAnswerOrFindsTheMapClosed(boolean tiny) {
    current = open(1, tiny);
    List<CompletableFuture<?>> readers = new ArrayList<>();
    try {
      readers.add(first.start(() -> read(Via.MAP)));
      readers.add(second.start(() -> read(Via.HANDLE)));
      readers.add(third.start(() -> read(Via.MAP)));
      SplittableRandom random = new SplittableRandom(1);
      for (int number = 2; number <= MAPS; number++) {
        churn(current, random);
        awaitLookups(readers);
        // The close comes first, so that the next map can get the same addresses.
        current.close();
        current = open(number, tiny);
      }
    } finally {
      finished = true;
      current.close();
    }
    readers.forEach(Actor::finish);
  }

  private Generation open(long number, boolean tiny) {
    TestMap map =
        kind.open(
            builder -> {
              builder.maxBytes(4 * MapFixture.MIB).seed(1).maintenance(new Maintenance());
              if (tiny) {
                builder.tuning(MapFixture.TINY);
              }
            });
    Generation generation = new Generation(map, number);
    for (long key = 0; key < KEYS; key += 3) {
      map.plain().put(key, generation.valueOf(key));
    }
    return generation;
  }

  private static void churn(Generation generation, SplittableRandom random) {
    Calls calls = generation.map.plain();
    for (int rebuild = 0; rebuild < REBUILDS_PER_MAP; rebuild++) {
      for (int write = 0; write < WRITES_PER_REBUILD; write++) {
        long stable = 3L * random.nextInt(KEYS / 3);
        switch (random.nextInt(3)) {
          case 0 -> calls.put(stable, generation.valueOf(stable));
          case 1 -> calls.put(stable + 1, generation.valueOf(stable + 1));
          default -> calls.remove(stable + 1);
        }
      }
      generation.map.rebuild();
    }
  }

  /** Makes sure that some reader is at work when the close comes, unless one has failed. */
  private void awaitLookups(List<CompletableFuture<?>> readers) {
    long before = lookups.get();
    while (lookups.get() == before && readers.stream().noneMatch(CompletableFuture::isDone)) {
      LockSupport.parkNanos(1);
    }
  }

  private void read(Via via) {
    while (!finished) {
      Generation generation = current;
      try {
        Calls calls = via == Via.MAP ? generation.map.plain() : generation.map.handle();
        while (true) {
          checkEveryKey(calls, generation);
          lookups.addAndGet(KEYS);
        }
      } catch (IllegalStateException closed) {
        assertThat(closed).hasMessage("the map is closed");
        assertThat(generation.closing).isTrue();
        LockSupport.parkNanos(1);
      }
    }
  }

  private static void checkEveryKey(Calls calls, Generation generation) {
    for (long key = 0; key < KEYS; key++) {
      long value = calls.get(key);
      boolean right =
          value == MISSING ? key % 3 != 0 : key % 3 != 2 && value == generation.valueOf(key);
      if (!right) {
        throw new AssertionError(
            "key %d of map %d has the value %d".formatted(key, generation.number, value));
      }
    }
  }
}
