package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.MapStats;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * Attacks a map whose seed has leaked, and watches it recover by itself. Nothing but the first seed
 * differs from the default settings. ConcurrentHashMap gets keys that collide under its own hash.
 */
final class Flood {
  private static final long LEAKED_SEED = 42;
  private static final int STEPS_PER_LOOK = 256;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final int entries;
  private final int attackKeys;

  /** What happened to dhash. The chain's peak is the longest that was seen between steps. */
  record Recovery(
      FloodTraffic.Phase before,
      FloodTraffic.Phase during,
      FloodTraffic.Phase after,
      long nanos,
      int peakChain,
      MapStats end) {}

  Flood(int entries, int attackKeys) {
    this.entries = entries;
    this.attackKeys = attackKeys;
  }

  Recovery run(PrintStream out) {
    out.printf(
        Locale.ROOT,
        "Collision flood: an attacker who knows the seed aims %,d keys at one bucket of a map of %,d.%n%n",
        attackKeys,
        entries);
    long[] colliding;
    try (DhashStore victim = victim()) {
      colliding = Collisions.forDhash(LEAKED_SEED, victim.map().stats().buckets(), attackKeys);
    }
    // A rehearsal, so that the figures are not those of the compiler.
    attackDhash(colliding);
    attackPeer();
    Recovery dhash = attackDhash(colliding);
    out.printf("%-42s%s%n", "", Latencies.HEADER);
    print(out, "dhash, before", dhash.before());
    print(out, "dhash, during", dhash.during());
    print(out, "dhash, after", dhash.after());
    print(out, "ConcurrentHashMap, flooded", attackPeer());
    out.printf(
        Locale.ROOT,
        "%ndhash recovered %.1f ms after the first colliding key, with a new seed, serving throughout.%n"
            + "Its longest chain fell from %,d to %d. ConcurrentHashMap keeps such keys in a tree.%n",
        dhash.nanos() / 1e6,
        dhash.peakChain(),
        dhash.end().longestChain());
    return dhash;
  }

  private DhashStore victim() {
    DhashStore store = DhashStore.throughHandles(LongMap.builder().seed(LEAKED_SEED));
    Keys.fill(store, entries, FloodTraffic::ordinaryKey);
    return store;
  }

  private Recovery attackDhash(long[] colliding) {
    FloodTraffic.Phase before = new FloodTraffic.Phase();
    FloodTraffic.Phase during = new FloodTraffic.Phase();
    FloodTraffic.Phase after = new FloodTraffic.Phase();
    try (DhashStore store = victim();
        FloodTraffic traffic = new FloodTraffic(store, entries, colliding)) {
      traffic.calm(entries, before);
      MapStats stats = store.map().stats();
      long rebuilds = stats.rebuilds();
      int peakChain = 0;
      long start = System.nanoTime();
      while (stats.floods() == 0 || stats.rebuilds() == rebuilds) {
        if (System.nanoTime() - start > PATIENCE_NANOS) {
          throw new RunFailure("dhash has not recovered from the flood: " + stats);
        }
        traffic.attack(STEPS_PER_LOOK, during);
        stats = store.map().stats();
        peakChain = Math.max(peakChain, stats.longestChain());
      }
      long nanos = System.nanoTime() - start;
      traffic.attack(entries, after);
      return new Recovery(before, during, after, nanos, peakChain, store.map().stats());
    }
  }

  private FloodTraffic.Phase attackPeer() {
    FloodTraffic.Phase flooded = new FloodTraffic.Phase();
    try (Store store = LongContender.CHM.open(0);
        FloodTraffic traffic =
            new FloodTraffic(store, entries, Collisions.forHashCode(attackKeys))) {
      Keys.fill(store, entries, FloodTraffic::ordinaryKey);
      traffic.attack(entries, flooded);
    }
    return flooded;
  }

  private static void print(PrintStream out, String name, FloodTraffic.Phase phase) {
    out.printf("%-28s%-14s%s%n", name, "ordinary keys", Latencies.columns(phase.ordinary()));
    if (phase.colliding().getTotalCount() > 0) {
      out.printf("%-28s%-14s%s%n", "", "colliding keys", Latencies.columns(phase.colliding()));
    }
  }
}
