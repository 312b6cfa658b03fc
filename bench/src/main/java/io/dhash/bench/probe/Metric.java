package io.dhash.bench.probe;

/** What a measurement yields. */
public enum Metric {
  THROUGHPUT("Mops/s"),
  SLOWEST_PUT("ms"),
  RESIDENT("B/entry"),
  OVERHEAD("B/B"),
  SAVE("ms"),
  LOAD("ms"),
  FILE_COPY("ms"),
  ALLOCATION("B/op"),
  C_LOOKUP("ns"),
  HANDLE_LOOKUP("ns"),
  MEDIAN_AT_REST("ns"),
  MEDIAN_IN_REBUILD("ns"),
  P999_AT_REST("ns"),
  P999_IN_REBUILD("ns");

  private final String unit;

  Metric(String unit) {
    this.unit = unit;
  }

  public String unit() {
    return unit;
  }

  public boolean isMoreBetter() {
    return this == THROUGHPUT;
  }
}
