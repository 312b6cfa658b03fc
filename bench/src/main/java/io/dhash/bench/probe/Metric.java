package io.dhash.bench.probe;

/** What a measurement yields. */
public enum Metric {
  THROUGHPUT("Mops/s"),
  SINGLE_PUTS("Mops/s"),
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
  P999_IN_REBUILD("ns"),
  SHALLOW("ns"),
  DEEP("ns"),
  WORST_DEPTH("ns"),
  ONE_MISS("ns"),
  TWO_MISSES("ns"),
  SERIAL_LOOKUP("ns"),
  ONE_SERIAL_MISS("ns"),
  TWO_SERIAL_MISSES("ns"),
  GROW_P50("us"),
  GROW_P99("us"),
  GROW_P999("us"),
  GROW_MAX("us"),
  STEADY_P50("us"),
  STEADY_P99("us"),
  STEADY_P999("us"),
  STEADY_MAX("us"),
  FLOOD_P50("us"),
  FLOOD_P99("us"),
  FLOOD_P999("us"),
  FLOOD_MAX("us"),
  SHRINK_P50("us"),
  SHRINK_P99("us"),
  SHRINK_P999("us"),
  SHRINK_MAX("us");

  private final String unit;

  Metric(String unit) {
    this.unit = unit;
  }

  public String unit() {
    return unit;
  }

  public boolean isMoreBetter() {
    return this == THROUGHPUT || this == SINGLE_PUTS;
  }
}
