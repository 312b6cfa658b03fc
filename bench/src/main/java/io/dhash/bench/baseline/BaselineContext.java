package io.dhash.bench.baseline;

import io.dhash.internal.alloc.ThreadCaches;
import org.agrona.collections.LongArrayList;

/** A thread record with the working state that its holder needs in a baseline. */
final class BaselineContext extends ThreadCaches {
  /** Unlinked nodes whose grace period has yet to begin. */
  LongArrayList unlinked = new LongArrayList();

  /** Unlinked nodes that no reader holds from the epoch {@link #deadline} on. */
  LongArrayList waiting = new LongArrayList();

  long deadline;

  /** Where a search of the split-ordered list stopped: a node, and the one after it. */
  long previous;

  long next;
}
