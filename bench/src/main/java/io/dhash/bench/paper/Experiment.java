package io.dhash.bench.paper;

import java.util.List;

/**
 * One row of the results file, and one chart.
 *
 * @param model the part of a paper whose set-up it follows
 * @param millis how long a point is measured
 * @param charted the measures that get a panel each; the file has the others too
 */
record Experiment(
    String name,
    String title,
    String model,
    Axis axis,
    int millis,
    List<Measure> charted,
    List<Series> series) {
  /** What is varied. */
  record Axis(String label, List<Integer> points) {}

  /** A course over time runs once: the median of several would blur its events. */
  boolean runsOnce() {
    return charted.getFirst().isOverTime();
  }
}
