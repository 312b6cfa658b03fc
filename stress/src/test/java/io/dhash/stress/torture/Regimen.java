package io.dhash.stress.torture;

import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.Budget;
import io.dhash.stress.subject.Setup;

/** The conditions under which a map is tortured. Each makes other paths common. */
enum Regimen {
  /** A few dozen keys in 2 to 64 buckets, rebuilt back to back. Cells are reused at once. */
  TINY(2, 1, 16, 40),

  /** The map grows, shrinks and answers floods by itself, between requested rebuilds. */
  TIDAL(2, 2, 40, 600),

  /** The smallest budget, filled until inserts are refused, again and again. */
  FULL(2, 4, Integer.MAX_VALUE, Integer.MAX_VALUE),

  /** The shipped constants, and enough keys that whole slabs come and go. */
  ROOMY(Tuning.DEFAULT.minBuckets(), Tuning.DEFAULT.batch(), 40, 12_000);

  /** The sizes between which the map swings. */
  final int lowTide;

  final int highTide;

  private final int minBuckets;
  private final int batch;

  Regimen(int minBuckets, int batch, int lowTide, int highTide) {
    this.minBuckets = minBuckets;
    this.batch = batch;
    this.lowTide = lowTide;
    this.highTide = highTide;
  }

  boolean resizesItself() {
    return this != TINY;
  }

  /** Keeps some node in flight most of the time, which only a small map has the time for. */
  boolean hasSlowMovers() {
    return this == TINY;
  }

  boolean runsOutOfMemory() {
    return this == FULL;
  }

  /** Whether chains of a quarter of all keys are short enough to keep the torture moving. */
  boolean bearsCollisions() {
    return highTide < 1000;
  }

  Setup setup() {
    Setup setup = Setup.DEFAULT.tuning(new Tuning(minBuckets, batch, resizesItself()));
    return runsOutOfMemory() ? setup.maxBytes(Budget.MIN) : setup;
  }
}
