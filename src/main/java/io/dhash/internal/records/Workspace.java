package io.dhash.internal.records;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Padding;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;

/** What the holder of a thread record needs for operations on records, so that none allocates. */
final class Workspace extends Padding {
  /** The backup that the next write fills, or 0. It is 0 while a write has lent it to a node. */
  long backup;

  /** Receives the results of loads that only prefetch, so that the compiler keeps those loads. */
  long sink;

  /**
   * Holds a record until it is known to be whole, so that a user's segment never gets a torn one.
   */
  final byte[] stage;

  private long @Nullable [] nodes;

  // Padding, which keeps the fields above off the cache lines of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  private Workspace(int bytes) {
    stage = new byte[bytes];
  }

  static Workspace of(ThreadRecord thread, int bytes) {
    if (thread.attachment instanceof Workspace work) {
      return work;
    }
    Workspace work = new Workspace(bytes);
    thread.attachment = work;
    return work;
  }

  /** The array for the nodes of one batch of lookups. */
  long[] nodes() {
    if (nodes == null) {
      nodes = new long[LongEngine.BATCH];
    }
    return nodes;
  }
}
