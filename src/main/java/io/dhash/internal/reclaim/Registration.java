package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.PhantomReference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a thread record for one thread from call to call, so that a call needs no atomic
 * instruction. Each handle has one, and the first thread to use the handle becomes its owner.
 *
 * <p>Only the owner can know that it is between calls, so only the owner gives the record up,
 * unless that thread has ended or the handle is unreachable. A call pins a record of its own, as a
 * plain call does, if the registration's record is in use further up the stack, or if too many
 * registrations are online for this one to get a record.
 */
@SuppressWarnings("ReferenceEquality")
public class Registration {
  private static final VarHandle OWNER =
      Fields.handle(MethodHandles.lookup(), "owner", Thread.class);

  private final Reclaimer reclaimer;

  /**
   * Tells when the handle is unreachable. The reference is phantom, because a finalizer can still
   * use an object that is only weakly reachable.
   */
  private final PhantomReference<Object> handle;

  private volatile @Nullable Thread owner;
  private volatile boolean closed;

  /**
   * The record that is kept between calls, or null while offline. Only the owner uses this field.
   */
  private @Nullable ThreadRecord record;

  /**
   * The owner, for as long as its calls may skip {@link #renew}, and otherwise null. Any thread may
   * clear this field with {@link #recall}, and does after a new epoch or a close. So one comparison
   * with the current thread checks the owner, the epoch and the close together.
   */
  private volatile @Nullable Thread admitted;

  /** {@code handle} must stay reachable for as long as a call through this registration runs. */
  public Registration(Reclaimer reclaimer, Object handle) {
    this.reclaimer = reclaimer;
    this.handle = new PhantomReference<>(handle, null);
  }

  /**
   * Whether the caller may operate at once, without {@link #enter} and {@link #exit}. An operation
   * that does so must not run a user's code.
   */
  public boolean isCurrent() {
    return admitted == Thread.currentThread();
  }

  /** The thread record of a registration that {@link #isCurrent}. */
  public ThreadRecord currentRecord() {
    return Objects.requireNonNull(record);
  }

  /** Begins a call. Wait-free while the registration is online. */
  public ThreadRecord enter() {
    if (isCurrent()) {
      ThreadRecord held = record;
      if (held != null) {
        return held;
      }
    }
    return renew();
  }

  /** Ends the call for which {@link #enter} returned {@code entered}. */
  public void exit(ThreadRecord entered) {
    if (entered != record) {
      reclaimer.unpin(entered);
    }
  }

  /** The slow path of {@link #enter}: checks the caller, goes online, and announces the epoch. */
  private ThreadRecord renew() {
    checkUsable();
    ThreadRecord held = record;
    if (held == null) {
      held = reclaimer.pinForRegistration();
      if (held == null) {
        return reclaimer.pin();
      }
      held.registration = this;
      record = held;
    } else if (held.caller != null) {
      // A user's function is calling the map, and the outer call still needs the record.
      return reclaimer.pin();
    }
    // Drop the cached state first. If the stack overflows before onAdmitted has refreshed it, the
    // next call finds the registration current, and must not find stale state.
    dropCachedState();
    // This store comes before the loads below. Its partners change the epoch, the closed flag or
    // the engine's fast path, and then call recall. So either this call sees the change, or the
    // recall clears this field again.
    admitted = Thread.currentThread();
    onAdmitted();
    // The announcement below needs no fence. A thread that has read an epoch sees every unlink
    // before it. Until tryAdvance sees the new announcement it sees the older one, which only
    // delays reclamation.
    long epoch = reclaimer.epoch();
    if (epoch < 0 || closed) {
      checkUsable();
    }
    if (held.state != epoch) {
      held.announce(epoch);
      held.onNewEpoch();
    }
    return held;
  }

  /** Lets a subclass cache state that stays valid until the next recall. The owner calls it. */
  protected void onAdmitted() {}

  /**
   * Makes a subclass drop what {@link #onAdmitted} cached. The owner calls it, or the thread that
   * finds the registration abandoned.
   */
  protected void dropCachedState() {}

  /** Goes offline: gives the thread record up until the next call. */
  public void idle() {
    checkUsable();
    goOffline();
  }

  /**
   * Ends the registration. Any thread may call this, but the record is freed at once only if the
   * caller is the owner, or the owner has ended.
   */
  public void close() {
    closed = true;
    recall();
    Thread thread = owner;
    if (thread == Thread.currentThread()) {
      goOffline();
    } else if (thread != null && !thread.isAlive()) {
      reclaimer.endAbandonedRegistrations();
    }
  }

  /** Throws if the handle or the map is closed, or if another thread owns the handle. */
  private void checkUsable() {
    Thread thread = Thread.currentThread();
    if (closed || reclaimer.isClosed()) {
      idleIfOwn();
      reclaimer.checkOpen();
      throw new IllegalStateException("the handle is closed");
    }
    if (owner != thread && !OWNER.compareAndSet(this, (Thread) null, thread)) {
      throw new IllegalStateException(
          "a handle serves one thread, and this one belongs to " + owner + ", not to " + thread);
    }
  }

  void idleIfOwn() {
    if (owner == Thread.currentThread()) {
      goOffline();
    }
  }

  private void goOffline() {
    ThreadRecord held = record;
    if (held != null) {
      recall();
      dropCachedState();
      record = null;
      // If a call further up the stack is using the record, that call unpins it in exit.
      if (held.tryEnd(this) && held.caller == null) {
        reclaimer.unpin(held);
      }
    }
  }

  /**
   * Sends the owner's next call through {@link #renew}, to announce the epoch or notice a close.
   */
  void recall() {
    if (admitted != null) {
      admitted = null;
    }
  }

  /**
   * Whether no call can come any more, because the handle is unreachable or its owner has ended.
   */
  boolean isAbandoned() {
    Thread thread = owner;
    return handle.refersTo(null) || (thread != null && !thread.isAlive());
  }

  @Nullable Thread owner() {
    return owner;
  }
}
