package io.dhash.stress.torture;

import io.dhash.LongHash;
import io.dhash.MapFullException;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/** Asks for rebuilds of every kind: any size, any hash, and one to three movers. */
final class Requester {
  private static final int MAX_EXPECTED_SIZE = 48;
  private static final int MAX_MOVERS = 3;

  /** A map that resizes itself needs some time without a requested rebuild to do so. */
  private static final long MAX_PAUSE_NANOS = 40_000_000;

  private static final LongHash COLLIDING = (key, _) -> key >>> 62;
  private static final long NEVER_STORED = Keys.of(Keys.HOT, -1);

  final LongAdder rebuilds = new LongAdder();
  private final Specimen map;
  private final Regimen regimen;
  private final Tide tide;

  Requester(Specimen map, Regimen regimen, Tide tide) {
    this.map = map;
    this.regimen = regimen;
    this.tide = tide;
  }

  void run(BooleanSupplier running, RandomGenerator random) {
    while (running.getAsBoolean()) {
      try {
        request(random);
        rebuilds.increment();
      } catch (MapFullException full) {
        tide.refused(full, map.size());
      }
      if (regimen.resizesItself()) {
        LockSupport.parkNanos(random.nextLong(MAX_PAUSE_NANOS));
      }
    }
  }

  private void request(RandomGenerator random) {
    if (random.nextBoolean()) {
      map.rebuild();
      return;
    }
    LongHash hash =
        switch (random.nextInt(16)) {
          case 0, 1 -> LongHash.JENKINS;
          case 2, 3 -> LongHash.SIPHASH;
          case 4 -> this::reentrantHash;
          case 5, 6, 7 -> regimen.bearsCollisions() ? COLLIDING : LongHash.FAST;
          default -> LongHash.FAST;
        };
    int expectedSize = random.nextInt(MAX_EXPECTED_SIZE) >> random.nextInt(4);
    map.rebuild(expectedSize, hash, 1 + random.nextInt(MAX_MOVERS));
  }

  /** Calls the map in mid-operation, seldom enough that the recursion ends. */
  long reentrantHash(long key, long seed) {
    if (ThreadLocalRandom.current().nextInt(64) == 0) {
      long found = Worker.HANDLE.orElse(map).get(NEVER_STORED);
      Expect.result("get", NEVER_STORED, Operations.MISSING, found);
    }
    return key ^ seed;
  }
}
