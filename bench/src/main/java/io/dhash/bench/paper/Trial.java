package io.dhash.bench.paper;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * One series of an experiment, measured in this JVM.
 *
 * @param scale multiplies every duration
 */
record Trial(Experiment experiment, Series series, double scale) implements Station {
  private static final long WARM_UP_ROUND_NANOS = 250_000_000;
  private static final long MAX_WARM_UP_NANOS = 4_000_000_000L;

  /** The share of a round of warm-up that the compiler may have taken, for it to be the last. */
  private static final double QUIET = 0.15;

  @Override
  public List<Reading> measure(int x) {
    long nanos = (long) (experiment.millis() * 1e6 * scale);
    return series.procedure().measure(series.design(), x, nanos);
  }

  /** A fixed time would favour the table with the least code, so this waits for the compiler. */
  void warmUp() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    List<Integer> points = experiment.axis().points();
    long nanos = WARM_UP_ROUND_NANOS / points.size();
    long deadline = System.nanoTime() + (long) (MAX_WARM_UP_NANOS * Math.sqrt(scale));
    long start;
    long compiling;
    do {
      start = System.nanoTime();
      long before = compiler.getTotalCompilationTime();
      points.forEach(x -> series.procedure().measure(series.design(), x, nanos));
      compiling = TimeUnit.MILLISECONDS.toNanos(compiler.getTotalCompilationTime() - before);
    } while (compiling > QUIET * (System.nanoTime() - start) && System.nanoTime() - deadline < 0);
  }
}
