package io.dhash.bench.real;

import java.util.Arrays;
import java.util.List;

/** Times loops in short turns, so that a slow second of the machine falls on all alike. */
final class Stopwatch {
  private static final int TURNS = 32;

  private Stopwatch() {}

  /**
   * Returns, for each loop, the nanoseconds of one call as the mean of the middle half of its
   * turns.
   */
  static double[] race(List<Runnable> loops, int callsPerTurn) {
    double[][] nanos = new double[loops.size()][TURNS];
    for (int turn = 0; turn < TURNS; turn++) {
      for (int i = 0; i < nanos.length; i++) {
        Runnable loop = loops.get(i);
        long start = System.nanoTime();
        for (int call = 0; call < callsPerTurn; call++) {
          loop.run();
        }
        nanos[i][turn] = (double) (System.nanoTime() - start) / callsPerTurn;
      }
    }
    return Arrays.stream(nanos).mapToDouble(Stopwatch::midmean).toArray();
  }

  /** A median would jump between the turns that have a rehash and those that have none. */
  private static double midmean(double[] values) {
    Arrays.sort(values);
    return Arrays.stream(values, TURNS / 4, TURNS - TURNS / 4).average().orElseThrow();
  }
}
