package io.dhash.bench.run;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** The latency columns of a table. */
public final class Latencies {
  static final String HEADER = "%9s%9s%10s%13s".formatted("p50 ns", "p99 ns", "p99.9 ns", "max ns");

  private Latencies() {}

  /** Sized for an hour, so that recording never allocates. */
  public static Histogram histogram() {
    return new Histogram(TimeUnit.HOURS.toNanos(1), 3);
  }

  static String columns(Histogram nanos) {
    return String.format(
        Locale.ROOT,
        "%,9d%,9d%,10d%,13d",
        nanos.getValueAtPercentile(50),
        nanos.getValueAtPercentile(99),
        nanos.getValueAtPercentile(99.9),
        nanos.getMaxValue());
  }
}
