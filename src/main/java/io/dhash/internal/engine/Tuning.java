package io.dhash.internal.engine;

/**
 * Constants that tests shrink, so that rare paths run all the time.
 *
 * @param minBuckets the smallest table: a power of two, 2 at least
 * @param batch how many cells a slot fetches at a time, and retires between tries at an epoch
 * @param automatic whether the map starts rebuilds of its own accord
 */
public record Tuning(int minBuckets, int batch, boolean automatic) {
  /** The smallest table fills one page. A batch spreads a scan of the slots over many calls. */
  public static final Tuning DEFAULT = new Tuning(512, 64, true);
}
