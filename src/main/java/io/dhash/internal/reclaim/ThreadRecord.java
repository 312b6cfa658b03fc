package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A thread's licence to touch a map's native memory, and a place for what it needs while there.
 *
 * <p>A slot belongs to whoever pinned it, until they unpin it. Its plain fields, and those of its
 * subclass, pass from one holder to the next through {@link #state}. Slots are on the heap so that
 * they can be tried after the memory is gone.
 */
public abstract class ThreadRecord extends Padding {
  static final long FREE = 0;

  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", long.class);
  private static final VarHandle REGISTRATION =
      Fields.handle(MethodHandles.lookup(), "registration", Registration.class);

  /** {@link #FREE}, or an epoch that began before the holder took hold of anything it now holds. */
  volatile long state;

  /** The registration that keeps this slot between calls. */
  volatile @Nullable Registration registration;

  /** The holder, while it runs a user's code. Other threads read it only to name it in reports. */
  @Nullable Thread caller;

  /** What a layer above the engine keeps for the slot's holders. */
  public @Nullable Object attachment;

  /**
   * Runs a user's function in the middle of an operation. If the function calls the map, that call
   * gets another slot, and cannot end this one's hold.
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

  /** Ends the holder's use of everything that it has read so far. */
  final void announce(long epochOrFree) {
    STATE.setRelease(this, epochOrFree);
  }

  /** Of the threads that try to end a registration, one succeeds, and then holds the slot. */
  final boolean tryEnd(Registration ending) {
    return REGISTRATION.compareAndSet(this, ending, (Registration) null);
  }

  /** Runs when a {@link Registration} that keeps this record has announced a new epoch. */
  protected void onNewEpoch() {}

  /** The name of the thread that holds this slot, as far as it is known. */
  final String holderName() {
    Registration holder = registration;
    Thread thread = holder != null ? holder.owner() : caller;
    if (thread == null) {
      return "a thread paused inside a call";
    }
    return thread.getName().isEmpty() ? thread.toString() : thread.getName();
  }
}
