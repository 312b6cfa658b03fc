package io.dhash.bench.paper;

import java.util.List;

/**
 * One line of a chart.
 *
 * @param variant what sets it apart from other lines of the same design, or empty
 */
record Series(Design design, String variant, Procedure procedure) {
  /** Measures one point on a new table, and throws if the table gives a wrong answer. */
  @FunctionalInterface
  interface Procedure {
    List<Reading> measure(Design design, int x, long nanos);
  }

  String label() {
    return variant.isEmpty() ? design.label : design.label + ", " + variant;
  }
}
