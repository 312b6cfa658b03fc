package io.dhash.stress.torture;

import java.util.ArrayList;
import java.util.List;

/** A series of measurements of memory, which should not rise over time. */
final class Gauge {
  private static final int QUARTERS = 4;

  private final String name;
  private final long tolerance;
  private final List<Long> samples = new ArrayList<>();

  /** {@code tolerance} is in bytes, and the same however long the run, so slow leaks show too. */
  Gauge(String name, long tolerance) {
    this.name = name;
    this.tolerance = tolerance;
  }

  void add(long bytes) {
    samples.add(bytes);
  }

  /** Compares the last quarter of the run with the second. The first is for warming up. */
  boolean isFlat() {
    return median(3) - median(1) <= tolerance;
  }

  /** The latest sample. */
  String latest() {
    return "%s %,7d KiB".formatted(name, samples.getLast() / 1024);
  }

  @Override
  public String toString() {
    return "%s: median %,d KiB in the second quarter, %,d KiB in the last; may rise by %,d KiB"
        .formatted(name, median(1) / 1024, median(3) / 1024, tolerance / 1024);
  }

  private long median(int quarter) {
    int count = samples.size();
    if (count < QUARTERS) {
      throw new IllegalStateException("too few samples of " + name + " to judge: " + count);
    }
    List<Long> part = samples.subList(quarter * count / QUARTERS, (quarter + 1) * count / QUARTERS);
    return part.stream().sorted().toList().get(part.size() / 2);
  }
}
