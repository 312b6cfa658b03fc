package io.dhash.internal.reclaim;

import io.dhash.internal.memory.ProcessBarrier;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a thread record for one thread from call to call, so that a call needs no atomic
 * instruction. Each handle has one, and the first thread to use the handle becomes its owner.
 *
 * <p>This is a biased lock on the record. The owner marks each call with plain stores. Any thread
 * that finds the record in its way can <em>withdraw</em> the registration: it posts a request,
 * makes all threads pass a fence, and frees the record unless it then sees the mark. If it does see
 * the mark, the owner sees the request at the end of that call, and frees the record itself.
 *
 * <pre>{@code
 *            a call             a new epoch              request
 * OFFLINE  --------->  ADMITTED  ------->  RECALLED  ------------->  REQUESTED
 *    ^                           <-------   (or from ADMITTED)           |
 *    |                            a call                                 |
 *    +---------------- no mark after the fence, or the call ends --------+
 * }</pre>
 *
 * <p>A lookup needs no mark. It validates that the registration is still admitted, and so still has
 * its record. Only the owner can admit it again.
 *
 * <p>A call pins a record of its own, as a plain call does, if the registration's record is in use
 * further up the stack, if too many registrations are online, or soon after a withdrawal.
 */
@SuppressWarnings("ReferenceEquality")
public non-sealed class Registration extends Validator {
  // The values of the state. While admitted it is the owner's id, which is positive: so one
  // comparison checks the thread, the epoch and the close. Below RECALLED it is the number of a
  // request, which is never used again: so any thread can complete an open request, and one that
  // has stalled cannot take a later request for it.
  private static final long OFFLINE = 0;
  private static final long RECALLED = -1;

  /**
   * The most calls that pin their own records after a withdrawal. Their atomic instructions cost
   * about as much as one fence on all threads, so a handle that seldom writes seldom causes one.
   */
  private static final int MAX_BACKOFF = 4096;

  private static final Object CLOSED = new Object();

  private static final VarHandle IN_CALL =
      Fields.handle(MethodHandles.lookup(), "inCall", boolean.class);
  private static final VarHandle USER = Fields.handle(MethodHandles.lookup(), "user", Object.class);

  private final Reclaimer reclaimer;
  private final AtomicLong lastRequest = new AtomicLong(RECALLED);

  /** Null until the first call, then the owner, and at last {@link #CLOSED}. */
  private volatile @Nullable Object user;

  /** The mark. Only the owner writes it. */
  private volatile boolean inCall;

  /** The record, unless offline. The owner sets it while offline, and the state publishes it. */
  private @Nullable ThreadRecord record;

  // How many calls will pin their own records now, and after the next withdrawal.
  private int plainCallsLeft;
  private int backoff;

  public Registration(Reclaimer reclaimer) {
    super(OFFLINE);
    this.reclaimer = reclaimer;
    ProcessBarrier.prepare();
  }

  /**
   * Whether the thread with this id is admitted. If so, the id is the stamp of an optimistic read.
   */
  public final boolean admits(long threadId) {
    return state == threadId;
  }

  /**
   * Begins a call if that takes no more than the mark. If this returns true, the caller may use
   * {@link #currentRecord} until it calls {@link #leave}. Otherwise it must go on to {@link
   * #enter}.
   */
  public final boolean tryEnter() {
    long id = Thread.currentThread().threadId();
    if (state != id) {
      return false;
    }
    // No fence separates this store from the load after it. The barrier in withdraw
    // stands in for one: either the requester sees the mark, or this thread sees the request.
    IN_CALL.setOpaque(this, true);
    if (state == id) {
      return true;
    }
    leave();
    return false;
  }

  /** The record of a call that has entered. */
  public final ThreadRecord currentRecord() {
    return Objects.requireNonNull(record);
  }

  /** Ends the call that {@link #tryEnter} has begun. Wait-free. */
  public final void leave() {
    // This store pairs with the load in withdraw, and passes the record on. As in
    // tryEnter, either the requester sees the mark cleared, or this thread sees the request.
    IN_CALL.setRelease(this, false);
    long seen = state;
    if (seen < RECALLED) {
      release(seen);
    }
  }

  /** Begins a call, and returns its record. Lock-free. */
  public final ThreadRecord enter() {
    return tryEnter() || tryRenew() ? currentRecord() : reclaimer.pin();
  }

  /** Ends the call for which {@link #enter} returned {@code entered}. */
  public final void exit(ThreadRecord entered) {
    // The records that plain calls pin are never those that registrations keep.
    if (entered == record) {
      leave();
    } else {
      reclaimer.unpin(entered);
    }
  }

  /** Admits the owner if that is due, for a lookup that needs no record. Throws as a call does. */
  public final void refresh() {
    if (!admits(Thread.currentThread().threadId()) && tryRenew()) {
      leave();
    }
  }

  /**
   * The slow path of {@link #tryEnter}: checks the caller, goes online if need be, and announces
   * the epoch. Returns false if the call must do without this registration's record.
   */
  private boolean tryRenew() {
    checkUsable();
    if (isInOuterCall() || isBackingOff()) {
      return false;
    }
    // Drop the cached state first. If the stack overflows before onAdmitted has refreshed it, the
    // next call finds the registration admitted, and must not find stale state.
    dropCachedState();
    IN_CALL.setOpaque(this, true); // The admission below publishes the mark.
    boolean entered = false;
    try {
      entered = (readmit() || goOnline()) && catchUp();
    } finally {
      if (!entered) {
        leave();
      }
    }
    return entered;
  }

  /** Whether a user's function is calling the map, while the outer call still needs the record. */
  private boolean isInOuterCall() {
    return inCall && record != null && record.caller == Thread.currentThread();
  }

  /** Whether to stay offline for this call. The wait doubles with each time online. */
  private boolean isBackingOff() {
    if (plainCallsLeft == 0 || state != OFFLINE) {
      return false;
    }
    plainCallsLeft--;
    return true;
  }

  private boolean readmit() {
    return STATE.compareAndSet(this, RECALLED, Thread.currentThread().threadId());
  }

  /** Takes a record, unless a request is open or too many registrations are online. */
  private boolean goOnline() {
    if (state != OFFLINE) {
      return false;
    }
    plainCallsLeft = backoff;
    backoff = Math.min(2 * backoff + 1, MAX_BACKOFF);
    ThreadRecord taken = reclaimer.pinForRegistration();
    if (taken == null) {
      return false;
    }
    record = taken;
    taken.registration = this;
    state = Thread.currentThread().threadId();
    return true;
  }

  /** Announces the epoch after an admission. Returns false if the map has closed. */
  private boolean catchUp() {
    // The admission comes before the loads below. Its partners change the epoch, the closed flag or
    // the engine's fast path, and then change the state. So either this call sees the change, or
    // the next one is not admitted.
    onAdmitted();
    long epoch = reclaimer.epoch();
    if (epoch < 0 || user == CLOSED) {
      var _ = request();
    }
    if (epoch < 0) {
      return false;
    }
    // The announcement needs no fence. A thread that has read an epoch sees every unlink before it.
    // Until tryAdvance sees the new announcement it sees the older one, which only delays it.
    ThreadRecord held = currentRecord();
    if (held.state != epoch) {
      held.announce(epoch);
      held.onNewEpoch();
    }
    return true;
  }

  /** Lets a subclass cache state that stays valid until the next recall. The owner calls it. */
  protected void onAdmitted() {}

  /**
   * Makes a subclass drop what {@link #onAdmitted} cached. Any thread may call it at any time, so
   * the owner must be able to do without that state.
   */
  protected void dropCachedState() {}

  /** Gives the thread record up now, which spares another thread the withdrawal. */
  public final void idle() {
    checkUsable();
    withdraw();
    plainCallsLeft = 0;
    backoff = 0;
  }

  /**
   * Refuses all later calls. Any thread may call this, but only the owner frees the record at once.
   */
  public final void close() {
    Object owner = USER.getAndSet(this, CLOSED);
    long request = request();
    if (owner == Thread.currentThread()) {
      complete(request);
    }
  }

  /** Makes the caller the owner if there is none. Throws unless it may make a call. */
  public final void checkUsable() {
    reclaimer.checkOpen();
    Thread thread = Thread.currentThread();
    if (user != thread && !USER.compareAndSet(this, (Object) null, (Object) thread)) {
      Object other = user;
      throw new IllegalStateException(
          other == CLOSED
              ? "the handle is closed"
              : "a handle serves one thread, and this one belongs to "
                  + other
                  + ", not to "
                  + thread);
    }
  }

  /** Sends the owner's next call through {@link #tryRenew}. Wait-free. */
  final void recall() {
    long seen = state;
    if (seen > OFFLINE) {
      STATE.compareAndSet(this, seen, RECALLED);
    }
  }

  /** Frees the record now, or has the owner free it at the end of its call. Lock-free. */
  final void withdraw() {
    long request = request();
    // The owner sees its own mark, and the end of a thread publishes all that it has stored.
    boolean seesMark =
        user instanceof Thread owner && (owner == Thread.currentThread() || !owner.isAlive());
    if (request != OFFLINE && !seesMark) {
      ProcessBarrier.await();
    }
    complete(request);
  }

  /** Posts a request unless one is open. Returns it, or {@code OFFLINE} if there is no need. */
  private long request() {
    long seen = state;
    while (seen != OFFLINE && seen >= RECALLED) {
      long request = lastRequest.decrementAndGet();
      seen = STATE.compareAndSet(this, seen, request) ? request : state;
    }
    return seen;
  }

  /** The caller must be sure to see the mark of any call that was admitted before the request. */
  private void complete(long request) {
    if (request != OFFLINE && !inCall) {
      release(request);
    }
  }

  /** Frees the record, unless another thread has answered this request already. */
  private void release(long request) {
    // Read the record first. Once the registration is offline, the owner may take another.
    ThreadRecord held = currentRecord();
    dropCachedState();
    if (STATE.compareAndSet(this, request, OFFLINE)) {
      held.registration = null;
      reclaimer.unpin(held);
    } else {
      recall(); // The owner may be admitted again, and must cache its state anew.
    }
  }

  /** Whether the owner seems to be in a call. Without a barrier, this is only a hint. */
  final boolean isInCall() {
    return inCall;
  }

  final @Nullable Thread owner() {
    return user instanceof Thread thread ? thread : null;
  }

  @Override
  public String toString() {
    Object seen = user;
    return seen == CLOSED ? "closed" : seen == null ? "unused" : "owner=" + seen;
  }
}
