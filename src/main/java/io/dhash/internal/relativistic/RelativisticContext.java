package io.dhash.internal.relativistic;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * A thread record with the working state that its holder needs in the chains, so that an operation
 * allocates nothing.
 */
final class RelativisticContext extends ThreadContext {

  /** Counts inserts, so that only every n-th one measures its chain. */
  long insertsSinceSample;

  // Padding, which keeps the fields above off the cache lines of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  private long @Nullable [] batch;

  /** Scratch space for the hashes of the keys of a {@code getAll}. */
  long[] batch() {
    if (batch == null) {
      batch = new long[LongEngine.BATCH];
    }
    return batch;
  }
}
