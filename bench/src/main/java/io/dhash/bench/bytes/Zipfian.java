package io.dhash.bench.bytes;

import io.dhash.bench.workload.Keys;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * YCSB's scrambled Zipfian distribution, by the method of Gray and others in "Quickly Generating
 * Billion-Record Synthetic Databases".
 */
final class Zipfian {
  private static final double THETA = 0.99;
  private static final double ZETA_OF_TWO = zeta(2);

  private final int items;
  private final double zeta;
  private final double eta;

  Zipfian(int items) {
    this.items = items;
    this.zeta = zeta(items);
    this.eta = (1 - Math.pow(2.0 / items, 1 - THETA)) / (1 - ZETA_OF_TWO / zeta);
  }

  /** The popular indexes are scattered, so that they are no neighbours in memory. */
  int next(RandomGenerator random) {
    return Math.floorMod(Keys.mixed(rank(random.nextDouble())), items);
  }

  private long rank(double uniform) {
    if (uniform * zeta < ZETA_OF_TWO) {
      return uniform * zeta < 1 ? 0 : 1;
    }
    return (long) (items * Math.pow(eta * uniform - eta + 1, 1 / (1 - THETA)));
  }

  private static double zeta(int items) {
    return IntStream.rangeClosed(1, items).mapToDouble(rank -> Math.pow(rank, -THETA)).sum();
  }
}
