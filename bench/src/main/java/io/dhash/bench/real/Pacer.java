package io.dhash.bench.real;

import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import org.HdrHistogram.Histogram;

/**
 * Issues operations on a fixed schedule. A latency counts from the time at which its operation was
 * due, so a stall is charged to every operation that had to queue behind it.
 */
record Pacer(LongSupplier clock, long nanosApart) {
  /**
   * Runs the operations with the numbers below {@code count}, and records each in {@code nanos}.
   */
  void run(int count, IntConsumer operation, Histogram nanos) {
    long start = clock.getAsLong();
    for (int number = 0; number < count; number++) {
      issue(operation, number, start + number * nanosApart, nanos);
    }
  }

  private void issue(IntConsumer operation, int number, long due, Histogram nanos) {
    while (clock.getAsLong() - due < 0) {
      // No spin hint: it would add its own delay to each latency.
    }
    operation.accept(number);
    nanos.recordValue(clock.getAsLong() - due);
  }
}
