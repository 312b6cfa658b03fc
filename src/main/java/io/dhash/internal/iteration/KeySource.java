package io.dhash.internal.iteration;

import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The two ways in which an engine lists its keys for one {@link DistinctWalk}. Both may give a key
 * more than once, and keys that have been removed. Neither may leave out a key that has been
 * present since the source was made. The caller of each method holds a thread record.
 */
public interface KeySource {
  /** One pass over all keys, in any order, which holds nothing between its steps. */
  @FunctionalInterface
  interface Scan {
    /** Takes a short step, and returns false if it was the last. */
    boolean advance(ThreadRecord thread, LongConsumer keys);
  }

  Scan scan();

  /**
   * Returns the shape of the table that {@link #listRange} would read. Returns null instead if it
   * has taken a short step towards having such a table, and should be asked again.
   */
  @Nullable TableShape prepareRanges(ThreadRecord thread);

  /**
   * Lists at least the keys whose hashes under {@code order} lie from {@code first} to {@code
   * last}, as unsigned numbers. Returns false if the keys are no longer in that order, or if a scan
   * would be quicker.
   */
  boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys);
}
