package io.dhash.bench.suite;

import java.util.List;

/**
 * Whether a build is more than 5% worse than another in one row. It is a sign test on the ratios of
 * the rounds, which assumes nothing about the shape of the noise.
 */
enum Verdict {
  HOLDS,
  LOSES,
  /** The rounds disagree, or are too few. */
  UNCLEAR;

  /** Five rounds agree by chance once in 32 times, and four once in 16, which is too often. */
  static final int FEWEST_ROUNDS = 5;

  private static final double LEAST_RATIO = 0.95;
  private static final double SIGNIFICANCE = 0.05;

  /** Takes each round's ratio, in which more is better. */
  static Verdict of(List<Double> ratios) {
    int rounds = ratios.size();
    if (isBeyondChance(ratios.stream().filter(ratio -> ratio >= LEAST_RATIO).count(), rounds)) {
      return HOLDS;
    }
    long lost = ratios.stream().filter(ratio -> ratio < LEAST_RATIO).count();
    return isBeyondChance(lost, rounds) ? LOSES : UNCLEAR;
  }

  /** Whether a fair coin would rarely fall on one given side this often or more. */
  private static boolean isBeyondChance(long agreeing, int rounds) {
    double chance = 0;
    double ofExactly = Math.pow(0.5, rounds);
    for (int others = 0; others <= rounds - agreeing; others++) {
      chance += ofExactly;
      ofExactly *= (double) (rounds - others) / (others + 1);
    }
    return chance <= SIGNIFICANCE;
  }
}
