package io.dhash.bench.paper;

import io.dhash.bench.suite.ForkFailure;
import java.util.List;

/** Measures the points of one series, one at a time, and is idle in between. */
@FunctionalInterface
interface Station extends AutoCloseable {
  List<Reading> measure(int x) throws ForkFailure;

  @Override
  default void close() {}

  /** Makes a station that is ready to measure. */
  @FunctionalInterface
  interface Opener {
    Station open(Trial trial) throws ForkFailure;
  }
}
