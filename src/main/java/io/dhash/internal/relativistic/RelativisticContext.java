package io.dhash.internal.relativistic;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/** A slot with what its holder needs in the chains, so that an operation allocates nothing. */
final class RelativisticContext extends ThreadContext {

  /** Counts inserts, of which only some measure their chain. */
  long insertsSinceSample;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  private long @Nullable [] batch;

  /** A word for each key of a {@code getAll}. */
  long[] batch() {
    if (batch == null) {
      batch = new long[LongEngine.BATCH];
    }
    return batch;
  }
}
