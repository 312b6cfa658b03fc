package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where a thread announces its epoch. A thread must hold a record to touch a map's native memory,
 * except in an optimistic read. Subclasses add the state that an operation needs, such as caches of
 * free cells.
 *
 * <p>A record is not tied to a thread: it belongs to whoever pinned it, until they unpin it. Its
 * plain fields, and those of its subclass, pass from one holder to the next through the release
 * store in {@link #announce} and the CAS in {@link #tryPin}. Records are on the Java heap, so that
 * a call can safely pin one after the map's native memory has been freed.
 */
public abstract class ThreadRecord extends Padding {
  /** The state of a record that nobody holds. No epoch has this value. */
  static final long FREE = 0;

  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", long.class);

  /**
   * {@link #FREE}, or the epoch that the holder announces. That epoch began before the holder read
   * any address that it still uses.
   */
  volatile long state;

  /** The registration that keeps this record between calls, if one does. */
  volatile @Nullable Registration registration;

  /**
   * The holder, while it runs a user's code, and otherwise null. Other threads read this in a
   * benign race, only to name the holder in a report or to compare it with themselves.
   */
  @Nullable Thread caller;

  /** Scratch state that a layer above the engine keeps for this record's holders. */
  public @Nullable Object attachment;

  /**
   * Runs a user's function in the middle of an operation. If the function calls the map, that call
   * gets another record, and cannot release this one or announce a later epoch in it.
   */
  public final long invokeUserCode(LongBinaryOperator function, long left, long right) {
    Registration holder = registration;
    if (holder != null) {
      holder.recall();
    }
    caller = Thread.currentThread();
    try {
      return function.applyAsLong(left, right);
    } finally {
      caller = null;
    }
  }

  final boolean tryPin(long epoch) {
    return STATE.compareAndSet(this, FREE, epoch);
  }

  /**
   * Announces an epoch or frees the record. Either way, the holder is done with every address that
   * it has read so far. This release store pairs with the scans in {@link Reclaimer}, so those
   * reads come before any reuse of the memory.
   */
  final void announce(long epochOrFree) {
    STATE.setRelease(this, epochOrFree);
  }

  /** Runs when a {@link Registration} that keeps this record has announced a new epoch. */
  protected void onNewEpoch() {}

  /** The name of the thread that holds this record, as far as it is known. */
  final String holderName() {
    Registration holder = registration;
    Thread thread = caller != null || holder == null ? caller : holder.owner();
    if (thread == null) {
      return "a thread paused inside a call";
    }
    return thread.getName().isEmpty() ? thread.toString() : thread.getName();
  }
}
