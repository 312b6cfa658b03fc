package io.dhash.internal.reclaim;

/**
 * A map's epoch, on a cache line of its own. It serves as a {@link Validator} because a record that
 * announced it would hold nothing up for as long as it does not change.
 */
public final class Epoch extends Validator {
  /** The epoch of a closed map. It is negative, so one load gives both the epoch and the close. */
  private static final long CLOSED = Long.MIN_VALUE;

  /** Stands in for the epoch of a map whose freed memory cannot be read. */
  public static final Epoch NO_OPTIMISTIC_READS = new Epoch(CLOSED);

  // Every call reads the epoch, so this keeps it off the cache line of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  Epoch(long first) {
    state = first;
  }

  /** The current epoch, or a negative number if the map is closed. */
  public long stamp() {
    return state;
  }

  /** Whether an optimistic read may begin with this stamp. */
  public static boolean permitsReads(long stamp) {
    return stamp >= 0;
  }

  /**
   * The CAS pairs with every load of the epoch: a thread that reads an epoch sees all that the scan
   * before this call saw.
   */
  boolean advanceFrom(long current) {
    return current != CLOSED && STATE.compareAndSet(this, current, current + 1);
  }

  void close() {
    state = CLOSED;
  }
}
