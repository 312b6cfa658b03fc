package io.dhash.internal.map;

import io.dhash.internal.reclaim.Reclaimer;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;
/**
 * All the state of a handle: the thread that it belongs to, and the thread record that it used
 * last. Between calls that record is free, and any thread may take it.
 */
@SuppressWarnings("ReferenceEquality")
public final class HandleOwner {
  private static final Object CLOSED = new Object();

  private static final AtomicReferenceFieldUpdater<HandleOwner, Object> STATE =
      AtomicReferenceFieldUpdater.newUpdater(HandleOwner.class, Object.class, "state");

  private final Reclaimer reclaimer;

  /** Null until the first call, then the owning thread, and at last {@link #CLOSED}. */
  private volatile @Nullable Object state;

  /** The record that the next call tries first. Only the owner uses this field. */
  private ThreadRecord last;

  HandleOwner(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
    this.last = reclaimer.homeRecord();
  }

  /** Whether the handle is open and belongs to the calling thread. */
  public boolean isCaller() {
    return state == Thread.currentThread();
  }

  /** Makes the caller the owner if there is none. Throws unless {@link #isCaller} then holds. */
  void check() {
    if (!isCaller()) {
      claim();
    }
  }

  private void claim() {
    reclaimer.checkOpen();
    Thread thread = Thread.currentThread();
    if (!STATE.compareAndSet(this, null, thread)) {
      Object owner = state;
      throw new IllegalStateException(
          owner == CLOSED
              ? "the handle is closed"
              : "a handle serves one thread, and this one belongs to " + owner + ", not to " + thread);
    }
    last = reclaimer.homeRecord();
  }

  /** Takes a thread record for one call of the owner. */
  ThreadRecord pin() {
    check();
    ThreadRecord record = last;
    if (!reclaimer.tryPin(record)) {
      record = reclaimer.pin();
      last = record;
    }
    return record;
  }

  /** Refuses all later calls. Any thread may call this. */
  public void close() {
    state = CLOSED;
  }

  @Override
  public String toString() {
    Object owner = state;
    return owner == null ? "unused" : owner == CLOSED ? "closed" : "owner=" + owner;
  }
}
