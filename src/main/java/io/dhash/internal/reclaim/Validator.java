package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A word against which <em>optimistic reads</em> validate. It changes before any memory that such a
 * read can reach is freed or reused, and does not change back during the read.
 *
 * <p>An optimistic read announces nothing and writes nothing. It takes the word's value as its
 * <em>stamp</em>, reads the map, and then calls {@link #validate}. If the word has not changed, the
 * read saw just what it could have seen while holding a {@link ThreadRecord}. Otherwise what it has
 * read may be arbitrary bits, and the caller must read again with a record. A plain call validates
 * against the epoch of the {@link Reclaimer}, and a handle against its {@link Registration}, which
 * it loads anyway.
 *
 * <p>The rules for an optimistic read:
 *
 * <ol>
 *   <li>It takes the stamp before it looks for the table. The map's region must stay readable.
 *   <li>It validates before it uses anything that it has read as an address or a length. Every
 *       address that it touches was then in use once.
 *   <li>It validates before it returns anything, or lets a user's code or buffer see it.
 *   <li>Each of its loops either validates or has a bound that does not depend on what it reads.
 * </ol>
 */
public sealed class Validator extends Padding permits ThreadRecords, Registration {
  static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", long.class);

  /** Stands in for the reclaimer of a map whose freed memory cannot be read. */
  public static final Validator NO_OPTIMISTIC_READS = new Validator(-1);

  /** Each subclass says what its values mean. */
  volatile long state;

  Validator(long first) {
    state = first;
  }

  public final long stamp() {
    return state;
  }

  /** Whether an optimistic read may begin with this stamp of a reclaimer. */
  public static boolean permitsReads(long stamp) {
    return stamp > 0;
  }

  /** Whether all that the caller has read since it took the stamp can be trusted. */
  public final boolean validate(long stamp) {
    // This fence pairs with the atomic access by which another thread learns that it may free or
    // reuse memory. If a read above saw the effects of that, this sees the word changed.
    VarHandle.acquireFence();
    return state == stamp;
  }
}
