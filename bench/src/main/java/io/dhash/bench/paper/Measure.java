package io.dhash.bench.paper;

import io.dhash.bench.results.Numbers;
import java.util.Locale;

/** What an experiment yields. */
enum Measure {
  THROUGHPUT("throughput", "Mops/s"),
  LOOKUP_TAIL("lookup p99.9", "ns"),
  WRITE_TAIL("write p99.9", "ns"),
  REBUILD_RATE("rebuilds", "1/s"),
  REBUILD_TIME("rebuild time", "ms"),
  TIMED_LOOKUPS("timed lookups", "count"),
  LAST_BUCKETS("buckets at the end", "count"),
  LAST_CHAIN("attacked chain at the end", "nodes"),
  REHASH_SHARE("time in rehashes", "%"),
  IN_REHASH("throughput in rehashes", "Mops/s"),
  OUT_OF_REHASH("throughput between rehashes", "Mops/s"),
  SLOWEST_WINDOW("throughput in the slowest window", "Mops/s"),

  // Curves, of which one run gives every point.
  LATENCY("lookup time", "ns"),
  PACE("throughput", "Mops/s"),
  SLOTS("table size", "slots");

  final String label;
  final String unit;

  Measure(String label, String unit) {
    this.label = label;
    this.unit = unit;
  }

  /** Its name in a results file. */
  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isOverTime() {
    return this == PACE || this == SLOTS;
  }

  /** What its readings are set against. */
  String axisIn(Experiment experiment) {
    return isOverTime() ? "seconds" : this == LATENCY ? "percentile" : experiment.axis().label();
  }

  String caption() {
    return label + " (" + unit + ")";
  }

  /** Counts are exact, and measurements have three digits. */
  String format(double value) {
    return unit.matches("count|slots") ? Long.toString(Math.round(value)) : Numbers.shown(value);
  }

  Reading at(double x, double value) {
    return new Reading(this, x, value);
  }
}
