package io.dhash.internal.iteration;

import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The two ways in which an engine lists its keys for one {@link DistinctWalk}: a scan of all keys,
 * and a range of hashes. Either may list a key more than once, or list keys that have been removed.
 * Neither may leave out a key that has been present ever since this object was created. The caller
 * of each method holds a thread record.
 */
public interface KeySource {
  /** One pass over all keys, in any order. It holds no native address between its steps. */
  @FunctionalInterface
  interface Scan {
    /** Takes a short step, and returns false if it was the last. */
    boolean advance(ThreadRecord thread, LongConsumer keys);
  }

  /** Begins a new scan. */
  Scan scan();

  /**
   * Returns the shape of the table that {@link #listRange} would read. If no table is ready for
   * that, it does a short step of the work that is needed and returns null, and should be called
   * again.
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
