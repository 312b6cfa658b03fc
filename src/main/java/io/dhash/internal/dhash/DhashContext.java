package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * A thread record with the working state that its holder needs in the lists, so that an operation
 * allocates nothing. Only the holder uses these fields.
 */
final class DhashContext extends ThreadContext {
  /** The head of the bucket that the last {@link Buckets#seek} searched. */
  long head;

  /** The head or node at which the last {@link Buckets#seek} stopped: the key's predecessor. */
  long previous;

  /** The link that {@link #previous} held at that time. */
  long link;

  /** The address of this record's {@link Dcss} descriptor, or 0 if it has none or is using it. */
  long descriptor;

  /** The address of what an insert copies behind its node, and the length. That is 0 for longs. */
  long payload;

  int payloadBytes;

  /**
   * How many more inserts may take the fast path. Only the slow path reports the size and watches
   * for floods, so a writer must take it now and then.
   */
  long fastInsertsLeft;

  /** How many more removals may take the fast path, for the same reason. */
  long fastRemovalsLeft;

  // Padding, which keeps the fields above off the cache lines of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  private @Nullable Scratch scratch;

  /** Writes a node that is not yet in use. */
  void fill(long node, long key, long value) {
    Nodes.fill(node, key, value);
    if (payloadBytes != 0) {
      Nodes.copyPayload(payload, node + Nodes.BYTES, payloadBytes);
    }
  }

  Scratch scratch() {
    if (scratch == null) {
      scratch = new Scratch();
    }
    return scratch;
  }

  /** The arrays of {@link BatchLookup}. */
  static final class Scratch {
    // The next link of each chain that is still being followed, and the index of its key.
    final long[] links = new long[LongEngine.BATCH];
    final int[] indexes = new int[LongEngine.BATCH];
    // The values found, by the index of their key.
    final long[] values = new long[LongEngine.BATCH];
    // The keys of the buckets that are about to move. There can be more keys than buckets.
    final long[] moving = new long[2 * LongEngine.BATCH];
  }
}
