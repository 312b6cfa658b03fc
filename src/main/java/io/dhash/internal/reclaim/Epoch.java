package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.VarHandle;
import java.lang.invoke.MethodHandles;
/**
 * A map's epoch, and the <em>optimistic reads</em> that it allows.
 *
 * <p>An optimistic read holds no {@link ThreadRecord} and writes nothing. It takes a {@link
 * #stamp}, reads the map, and then calls {@link #validate}. If the epoch has not changed, a record
 * that announced it would have held nothing up. So the read saw just what it could have seen with
 * such a record: no memory that was freed or reused. If the epoch has changed, what was read may be
 * arbitrary bits, and the caller must read again with a record.
 *
 * <p>The rules for an optimistic read:
 *
 * <ol>
 *   <li>It takes the stamp before it looks for the table, and reads nothing unless {@link
 *       #permitsReads}.
 *   <li>It validates before it uses anything that it has read as an address or a length. Every
 *       address that it touches was then in use once, and the region keeps those readable.
 *   <li>It validates before it returns anything, or lets a user's code or buffer see it.
 *   <li>Each of its loops either validates or has a bound that does not depend on what it reads.
 * </ol>
 */
public final class Epoch extends Padding {
  /** The epoch of a closed map. It is negative, so one load gives both the epoch and the close. */
  private static final long CLOSED = Long.MIN_VALUE;

  private static final VarHandle VALUE = Fields.handle(MethodHandles.lookup(), "value", long.class);

  /** Stands in for the epoch of a map whose freed memory cannot be read. */
  public static final Epoch NO_OPTIMISTIC_READS = new Epoch(CLOSED);

  /**
   * The CAS in {@link #advanceFrom} pairs with every load of this field: a thread that reads an
   * epoch sees all that the scan before that CAS saw.
   */
  private volatile long value;

  // Every call reads the field above, so this keeps it off the cache line of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  Epoch(long first) {
    value = first;
  }

  /** The current epoch, or a negative number if the map is closed. */
  public long stamp() {
    return value;
  }

  /** Whether an optimistic read may begin with this stamp. */
  public static boolean permitsReads(long stamp) {
    return stamp >= 0;
  }

  /** Whether all that the caller has read since it took the stamp can be trusted. */
  public boolean validate(long stamp) {
    // This fence pairs with the load of the epoch by which another thread decides to free or reuse
    // memory, and with the store in close. If a read above saw the effects, this sees a new epoch.
    VarHandle.acquireFence();
    return value == stamp;
  }

  boolean advanceFrom(long current) {
    return current != CLOSED && VALUE.compareAndSet(this, current, current + 1);
  }

  void close() {
    value = CLOSED;
  }
}
