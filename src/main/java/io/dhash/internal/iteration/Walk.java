package io.dhash.internal.iteration;

import io.dhash.internal.reclaim.ThreadRecord;

/**
 * An iteration that holds no thread record and no native address between its steps. It is meant for
 * one thread at a time, but never reads outside the map's memory, however it is misused.
 */
public interface Walk {
  /** The result of a step. */
  enum Step {
    /** The walk is at an entry, which {@link Walk#key} and {@link Walk#value} return. */
    ENTRY,
    /**
     * The walk has found no entry yet. Steps are kept short, so that a long search does not hold up
     * reclamation.
     */
    SEARCHING,
    /** There are no more entries. */
    END
  }

  /** Takes one step. The caller holds the thread record for the length of this call. */
  Step advance(ThreadRecord thread);

  /** The key of the last {@link Step#ENTRY}. */
  long key();

  /** The value of the last {@link Step#ENTRY}. */
  long value();
}
