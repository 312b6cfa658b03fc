package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.PhantomReference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a slot for one thread from call to call, so that a call needs no atomic instruction.
 *
 * <p>Only the owner can know that it is between calls, so only the owner gives the slot up, unless
 * it has ended or the handle is unreachable. Where a registration cannot serve, because its slot is
 * in use further up the stack or there is none to be had, the call pins a slot as a plain call
 * does.
 */
@SuppressWarnings("ReferenceEquality")
public class Registration {
  private static final VarHandle OWNER =
      Fields.handle(MethodHandles.lookup(), "owner", Thread.class);

  private final Reclaimer reclaimer;

  /** Phantom, since a finalizer can still use what is only weakly reachable. */
  private final PhantomReference<Object> handle;

  private volatile @Nullable Thread owner;
  private volatile boolean closed;
  private @Nullable ThreadRecord record;

  /**
   * The owner, while it may use its slot without ado. Anyone may clear this to send its next call
   * down the slow path, so one comparison checks the thread, the epoch and the close.
   */
  private volatile @Nullable Thread admitted;

  /** {@code handle} must stay reachable for as long as a call through this registration runs. */
  public Registration(Reclaimer reclaimer, Object handle) {
    this.reclaimer = reclaimer;
    this.handle = new PhantomReference<>(handle, null);
  }

  /** Whether the caller may go ahead, as if it had entered. It must not run a user's code. */
  public boolean isCurrent() {
    return admitted == Thread.currentThread();
  }

  /** The slot of a registration that {@link #isCurrent}. */
  public ThreadRecord currentSlot() {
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
      return reclaimer.pin();
    }
    forget(); // Should the stack overflow below, nothing stale is left with the admission.
    // This store comes before the loads below, as a new epoch or a close comes before its recall.
    admitted = Thread.currentThread();
    onAdmitted();
    // No fence: whoever has seen an epoch sees every unlink before it, and until the announcement
    // shows, the older one holds more back, not less.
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

  /** Lets a subclass read what stays valid until the next recall. The owner calls it. */
  protected void onAdmitted() {}

  /**
   * Makes a subclass forget that. The owner calls it, or whoever finds the registration abandoned.
   */
  protected void forget() {}

  /** Gives the slot up until the next call. */
  public void idle() {
    checkUsable();
    goOffline();
  }

  /**
   * Ends the registration. Any thread may call this, but only the owner's call frees the slot at
   * once.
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
      forget();
      record = null;
      // A call further up the stack keeps the slot, and unpins it in exit.
      if (held.tryEnd(this) && held.caller == null) {
        reclaimer.unpin(held);
      }
    }
  }

  /** Makes the owner's next call announce the epoch, or notice a close. */
  void recall() {
    if (admitted != null) {
      admitted = null;
    }
  }

  boolean isAbandoned() {
    Thread thread = owner;
    return handle.refersTo(null) || (thread != null && !thread.isAlive());
  }

  @Nullable Thread owner() {
    return owner;
  }
}
