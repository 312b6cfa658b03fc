package io.dhash.bench.baseline;

/** A table as the papers' experiments see it: it is rebuilt only when they say so. */
public interface Dictionary extends AutoCloseable {
  /** Opens the calling thread's way in. A rebuild may wait for its next call, or its close. */
  Session session();

  /** Where keys are now, which is what an attacker knows. During a rebuild, the old layout. */
  Layout layout();

  /** The number of nodes in the bucket of a key. A rebuild can make it inexact. */
  int chainLength(long key);

  /**
   * Changes to this many buckets, and to a new seed if the design is one that does. One thread at a
   * time may call it, and has no session open. A design with one mover ignores {@code movers}.
   */
  void rebuild(long buckets, int movers);

  @Override
  void close();

  /** One thread's operations. Both are linearizable. */
  interface Session extends AutoCloseable {
    /** Stands for "absent". It is the default of {@code LongMap}. */
    long MISSING = Long.MIN_VALUE;

    long get(long key);

    /**
     * Sets the value of a key if it is {@code expected}, and returns whether it was. {@link
     * #MISSING} on one side makes this an insert or a removal.
     */
    boolean compareAndSet(long key, long expected, long value);

    @Override
    void close();
  }
}
