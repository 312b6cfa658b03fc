package io.dhash.stress.torture;

import io.dhash.MapFullException;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/** One thread's share of the torture. It outlives the thread: each round has new ones. */
final class Worker {
  /** The handle that the current thread is calling through, for a hash that calls the map. */
  static final ScopedValue<Operations> HANDLE = ScopedValue.newInstance();

  private static final int STEPS_PER_BURST = 32;

  /** A walk reads a whole slab, which costs as much as hundreds of other operations. */
  private static final int BURSTS_PER_WALK = 64;

  final OwnKeys own;
  private final Specimen map;
  private final HotKeys hot;
  private final Tide tide;
  private final RandomGenerator random;
  long operations;
  long walks;

  Worker(int number, Specimen map, HotKeys hot, Tide tide, RandomGenerator random) {
    this.own = new OwnKeys(number, random);
    this.map = map;
    this.hot = hot;
    this.tide = tide;
    this.random = random;
  }

  void run(BooleanSupplier running) {
    try (Specimen.Handle handle = map.handle()) {
      ScopedValue.where(HANDLE, handle)
          .run(
              () -> {
                while (running.getAsBoolean()) {
                  burst(handle);
                }
              });
    }
  }

  private void burst(Specimen.Handle handle) {
    Operations target = random.nextBoolean() ? handle : map;
    // Mostly the handle is left as it is through plain calls and walks, for others to withdraw.
    if (random.nextInt(16) == 0) {
      handle.idle();
    }
    for (int i = 0; i < STEPS_PER_BURST; i++) {
      try {
        step(target);
      } catch (MapFullException full) {
        tide.refused(full, map.size());
      }
    }
    operations += STEPS_PER_BURST;
    tide.observe(map.size());
    if (random.nextInt(BURSTS_PER_WALK) == 0) {
      walk();
    }
  }

  private void step(Operations target) {
    switch (random.nextInt(4)) {
      case 0 -> PinnedKeys.step(target, random);
      case 1 -> hot.step(target, random);
      case 2 -> own.step(target);
      default -> {
        if (tide.isRising()) {
          own.grow(target);
        } else {
          own.shrink(target);
        }
      }
    }
  }

  /**
   * The pinned keys and this worker's own are present throughout, so each comes once. No key comes
   * twice (G6).
   */
  private void walk() {
    Map<Long, Long> unseen = new HashMap<>(own.entries());
    unseen.putAll(PinnedKeys.ENTRIES);
    Set<Long> seen = new HashSet<>();
    long start = hot.tick();
    map.forEach(
        (key, value) -> {
          if (!seen.add(key)) {
            throw new AssertionError("a walk visits key " + key + " twice");
          }
          int family = Keys.familyOf(key);
          if (family == Keys.HOT) {
            hot.recordRead(key, start, value);
          } else if (family == own.family || family == Keys.PINNED) {
            Expect.visit(unseen, key, value);
          }
        });
    Expect.allVisited(unseen);
    walks++;
  }
}
