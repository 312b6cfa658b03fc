package io.dhash.bench.run;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import org.HdrHistogram.Histogram;

/** Timed and checked calls on a map: lookups of ordinary keys, in turn with an attacker's calls. */
final class FloodTraffic implements AutoCloseable {
  private final Client client;
  private final int entries;
  private final long[] colliding;
  private int planted;
  private long random = 1;

  /** The latencies of one stretch of time. */
  record Phase(Histogram ordinary, Histogram colliding) {
    Phase() {
      this(Latencies.histogram(), Latencies.histogram());
    }
  }

  /** Takes a store that was filled with {@link #ordinaryKey}s. */
  FloodTraffic(Store store, int entries, long[] colliding) {
    this.client = store.client();
    this.entries = entries;
    this.colliding = colliding.clone();
  }

  static long ordinaryKey(long index) {
    return Keys.mixed(index) | 1;
  }

  void calm(int steps, Phase phase) {
    for (int i = 0; i < steps; i++) {
      lookUpOrdinary(phase);
    }
  }

  /** The attacker adds a key at each step until all are in, and from then on looks them up. */
  void attack(int steps, Phase phase) {
    for (int i = 0; i < steps; i++) {
      lookUpOrdinary(phase);
      if (planted < colliding.length) {
        long start = System.nanoTime();
        Keys.check(client.put(colliding[planted], Keys.value(planted)), Client.MISSING);
        phase.colliding().recordValue(System.nanoTime() - start);
        planted++;
      } else {
        int index = pick(planted);
        lookUp(colliding[index], index, phase.colliding());
      }
    }
  }

  @Override
  public void close() {
    client.close();
  }

  private void lookUpOrdinary(Phase phase) {
    int index = pick(entries);
    lookUp(ordinaryKey(index), index, phase.ordinary());
  }

  private void lookUp(long key, int index, Histogram nanos) {
    long start = System.nanoTime();
    Keys.check(client.get(key), Keys.value(index));
    nanos.recordValue(System.nanoTime() - start);
  }

  private int pick(int bound) {
    random = Keys.next(random);
    return (int) Keys.below(random, bound);
  }
}
