package io.dhash.bench.results;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The values that one figure took in the rounds of a run.
 *
 * @param low the lowest value, or NaN if there was one round or the range was not recorded
 * @param high the highest value, or NaN likewise
 * @param rounds each round's value in the order of the rounds, or none if they were not recorded
 */
public record Spread(double median, double low, double high, List<Double> rounds) {
  /** Sums up one round or more. */
  public static Spread of(List<Double> rounds) {
    List<Double> sorted = rounds.stream().sorted().toList();
    int count = sorted.size();
    double median = (sorted.get((count - 1) / 2) + sorted.get(count / 2)) / 2;
    return count == 1
        ? new Spread(median, Double.NaN, Double.NaN, sorted)
        : new Spread(median, sorted.getFirst(), sorted.getLast(), List.copyOf(rounds));
  }

  /**
   * The ratios to another figure, round by round. The two values of a round were measured at about
   * the same time, so a slow minute of the machine cancels out.
   */
  public Spread over(Spread other) {
    return of(
        IntStream.range(0, Math.min(rounds.size(), other.rounds.size()))
            .mapToObj(round -> ratio(rounds.get(round), other.rounds.get(round)))
            .toList());
  }

  /** Whether {@link #low} and {@link #high} are known. */
  public boolean hasRange() {
    return !Double.isNaN(low);
  }

  /** The median, a suffix such as its unit, and the range in brackets if there is one. */
  public String text(String suffix) {
    String range = hasRange() ? " (" + Numbers.shown(low) + "–" + Numbers.shown(high) + ")" : "";
    return Numbers.shown(median) + suffix + range;
  }

  /** Two maps that both allocate nothing are alike, though 0 / 0 is not a number. */
  private static double ratio(double value, double other) {
    return value == other ? 1 : value / other;
  }
}
