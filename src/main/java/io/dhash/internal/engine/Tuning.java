package io.dhash.internal.engine;

/**
 * Constants that tests shrink, so that rare paths run all the time.
 *
 * @param minBuckets the size of the smallest table: a power of two, and at least 2
 * @param batch how many free cells a thread record fetches at a time, and how many it retires
 *     between attempts to advance the epoch
 * @param automatic whether the map starts rebuilds of its own accord
 */
public record Tuning(int minBuckets, int batch, boolean automatic) {
  /**
   * The smallest table of chains fills one page. A batch of 64 spreads the cost of scanning the
   * thread records over many calls.
   */
  public static final Tuning DEFAULT = new Tuning(512, 64, true);
}
