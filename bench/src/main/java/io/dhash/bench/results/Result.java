package io.dhash.bench.results;

/**
 * One line of a results file.
 *
 * @param row a row of {@code make bench} or an experiment of {@code make paper}. A row is published
 *     whole, so that all of its figures are from one run.
 * @param subject the map that was measured, or for a ratio the two maps
 * @param x the point of an experiment, such as a number of threads, or empty
 */
public record Result(
    Run run, String row, String subject, String measure, String unit, String x, Spread spread) {
  private static final String RATIO_UNIT = "x";
  private static final String OVER = " / ";

  /** This figure as a multiple of another, which is called {@code name}. */
  public Result over(String name, Spread other) {
    return new Result(run, row, subject + OVER + name, measure, RATIO_UNIT, x, spread.over(other));
  }

  /** Whether this came from {@link #over}. */
  public boolean isRatio() {
    return unit.equals(RATIO_UNIT);
  }

  /** The name of what a ratio divides by. */
  public String divisor() {
    return subject.substring(subject.indexOf(OVER) + OVER.length());
  }
}
