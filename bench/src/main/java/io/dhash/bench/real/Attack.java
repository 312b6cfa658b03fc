package io.dhash.bench.real;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.bench.run.Collisions;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.dhash.DhashInsider;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.flat.FlatEngine;
import io.dhash.internal.flat.FlatInsider;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** An attacker who knows each map's hash, and has learnt dhash's seed. */
final class Attack {
  static final int KEYS = 1000;

  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private Attack() {}

  /** Returns keys that collide in this map as it is. Chronicle Map gets harmless ones. */
  static long[] on(LongContender contender, Store store) {
    store.settle();
    return switch (contender) {
      case DHASH, DHASH_PLAIN, FLAT, FLAT_PLAIN -> on(((DhashStore) store).map());
      case CHM, CHM_G1 -> Collisions.forHashCode(KEYS);
      // Its hash carries a bit down by 27 places at most, so these never reach an index.
      case JCTOOLS -> LongStream.rangeClosed(1, KEYS).map(i -> i << 53).toArray();
      case AGRONA, CHRONICLE -> LongStream.range(0, KEYS).map(i -> Keys.mixed(-2 - i)).toArray();
    };
  }

  private static long[] on(LongMap map) {
    LongEngine engine = Backstage.engineOf(map);
    long seed =
        engine instanceof FlatEngine flat
            ? FlatInsider.seed(flat)
            : DhashInsider.layout((DhashEngine) engine, LongHash.FAST).seed();
    return Collisions.forDhash(seed, map.stats().buckets(), KEYS);
  }

  /** Throws if the store is dhash's and reports no flood: the keys would then have missed. */
  static void confirm(Store store) {
    long start = System.nanoTime();
    while (store instanceof DhashStore dhash && dhash.map().stats().floods() == 0) {
      if (System.nanoTime() - start > PATIENCE_NANOS) {
        throw new IllegalStateException("the map has seen no flood: " + dhash.map().stats());
      }
      store.settle();
    }
  }
}
