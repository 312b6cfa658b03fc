package io.dhash.internal.dhash;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/** A slot with what its holder needs in the lists, so that an operation allocates nothing. */
final class DhashContext extends ThreadContext {
  /** The bucket of the last {@link Buckets#seek}. */
  long head;

  /** Where the last {@link Buckets#seek} stopped: a head or a node, and the link that it held. */
  long previous;

  long link;

  /** The address of this slot's {@link Dcss} descriptor; 0 if it has none or is using it. */
  long descriptor;

  /** How many more of each a fast path may do. Only the slow path looks after the table. */
  long quickInserts;

  long quickRemovals;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  private @Nullable Scratch scratch;

  Scratch scratch() {
    if (scratch == null) {
      scratch = new Scratch();
    }
    return scratch;
  }

  /** The arrays of {@link BatchLookup}. */
  static final class Scratch {
    final long[] links = new long[LongEngine.BATCH];
    final int[] indexes = new int[LongEngine.BATCH];
    final long[] values = new long[LongEngine.BATCH];
    final long[] moving = new long[2 * LongEngine.BATCH];
  }
}
