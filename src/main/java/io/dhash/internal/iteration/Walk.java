package io.dhash.internal.iteration;

import io.dhash.internal.reclaim.ThreadRecord;

/**
 * An iteration that holds nothing between its steps. It is for one thread at a time, but stays
 * inside the map's memory however it is misused.
 */
public interface Walk {
  /** Where a step has ended. */
  enum Step {
    ENTRY,
    /** At no entry yet. Steps are bounded so that a long search holds up no reclamation. */
    SEARCHING,
    END
  }

  Step advance(ThreadRecord thread);

  /** The key of the last {@link Step#ENTRY}. */
  long key();

  /** The value of the last {@link Step#ENTRY}. */
  long value();
}
