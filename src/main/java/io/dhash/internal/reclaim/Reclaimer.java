package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Quiescent-state-based reclamation: tells when no thread can still hold what was unlinked.
 *
 * <p>A thread touches native memory only while it holds a {@link Slot}, where it announces the
 * epoch that it has seen. The epoch advances only when every held slot has announced it. So it
 * advances at most once during any one operation, and whoever could see a block that was retired in
 * epoch {@code e} is done by {@code e + 2}.
 *
 * <p>Memory waits for one epoch more. A mover's hazard slot can name a node that is already
 * retired, and a reader can pick it up there until the mover is done, which is in {@code e + 1} at
 * the latest.
 *
 * <p>Closing is a last epoch. Whoever leaves the last slot after it frees the region.
 */
public final class Reclaimer extends SlotTable {
  /** The epochs from retirement to reuse. */
  static final int GRACE_EPOCHS = 3;

  private static final long CLOSED = Long.MIN_VALUE;

  /** How long {@link #close} waits for calls under way. After that, the last of them frees. */
  private static final long CLOSE_WAIT_NANOS = 500_000_000;

  private static final long CLOSE_PAUSE_NANOS = 20_000;

  private static final VarHandle EPOCH = Fields.handle(MethodHandles.lookup(), "epoch", long.class);

  private final Runnable freeRegion;
  private final AtomicBoolean freed = new AtomicBoolean();
  private volatile long epoch = 1;
  private volatile long shortOfMemoryUntil;
  private volatile Guests guests = Guests.NONE;

  Reclaimer(Supplier<Slot> factory, Runnable freeRegion) {
    super(factory);
    this.freeRegion = freeRegion;
  }

  /** Takes a slot for one call. Lock-free. Throws if the map is closed. */
  public Slot pin() {
    // The CAS on the slot comes before this call's loads, as an unlink comes before the scan in
    // tryAdvance or close. Either the scan sees the slot, or the call sees what the scan followed.
    return admit(pinEven(epoch));
  }

  /** Like {@link #pin}, for maintenance: returns null if the map is closed. */
  public @Nullable Slot pinIfOpen() {
    Slot odd = pinOdd(epoch);
    Slot slot = odd != null ? odd : pinEven(epoch);
    if (isClosed()) {
      unpin(slot);
      return null;
    }
    return slot;
  }

  @Nullable Slot pinForLease() {
    Slot slot = pinOdd(epoch);
    return slot == null ? null : admit(slot);
  }

  private Slot admit(Slot slot) {
    if (isClosed()) {
      unpin(slot);
      throw closed();
    }
    return slot;
  }

  /** Gives a slot back. Wait-free. */
  public void unpin(Slot slot) {
    slot.announce(Slot.FREE);
    // Without a fence this can miss a close that is just beginning. That is why close waits.
    if (isClosed()) {
      freeIfDeserted();
    }
  }

  /** Declares that the holder of {@code slot} keeps nothing that it has read so far. */
  void quiesce(Slot slot) {
    slot.announce(epoch);
  }

  public long epoch() {
    return epoch;
  }

  /** Whether what was unlinked before {@code retiredIn} was read from {@link #epoch} can go. */
  boolean hasOutlivedReaders(long retiredIn) {
    return epoch >= retiredIn + GRACE_EPOCHS;
  }

  /** Whether every call has ended that was under way when {@link #epoch} returned {@code seen}. */
  public boolean haveCallsEnded(long seen) {
    return epoch >= seen + 2;
  }

  /**
   * Lets a grace period pass, as far as that takes no waiting.
   *
   * @param own the caller's slot, through which it holds nothing
   */
  public void hurry(Slot own) {
    endAbandonedLeases();
    guests.evictDead(epoch);
    for (int i = 0; i < GRACE_EPOCHS; i++) {
      quiesce(own);
      tryAdvance();
    }
  }

  /** Starts the next epoch, unless a slot has yet to announce this one. Wait-free. */
  void tryAdvance() {
    long current = epoch;
    for (Slot slot : slots()) {
      if (lags(slot, current)) {
        recall(slot); // Again, in case the thread that began this epoch has stopped halfway.
        return;
      }
    }
    if (current != CLOSED
        && guests.haveAnnounced(current)
        && EPOCH.compareAndSet(this, current, current + 1)) {
      recallLeases();
      guests.publish(current + 1);
    }
  }

  /** From now on, the epoch waits for these readers too. None of them has begun to read. */
  public void receive(Guests readers) {
    guests = readers;
  }

  /** Sends the next call of every lease through its slow path. Wait-free. */
  public void recallLeases() {
    for (Slot slot : slots()) {
      recall(slot);
    }
  }

  private static void recall(Slot slot) {
    Lease lease = slot.lease;
    if (lease != null) {
      lease.recall();
    }
  }

  private static boolean lags(Slot slot, long current) {
    long announced = slot.state;
    return announced != Slot.FREE && announced != current;
  }

  /** The names of the threads that keep the epoch from advancing. */
  public List<String> laggards() {
    long current = epoch;
    List<String> names = new ArrayList<>(guests.laggards(current));
    for (Slot slot : slots()) {
      if (lags(slot, current)) {
        names.add(slot.holderName());
      }
    }
    return names;
  }

  /** Asks the leases to hand back their cached cells, over the next grace period. */
  void reportShortage() {
    shortOfMemoryUntil = epoch + GRACE_EPOCHS + 1;
  }

  boolean isShortOfMemory() {
    return epoch <= shortOfMemoryUntil;
  }

  /** Takes the caller's own handles offline, so that it does not wait for itself. */
  public void idleOwnLeases() {
    idleOwnLeasesBut(null);
  }

  /** The same in the middle of a call, whose slot must stay held. */
  public void idleOwnLeasesBut(@Nullable Slot inUse) {
    for (Slot slot : slots()) {
      Lease lease = slot.lease;
      if (lease != null && !slot.equals(inUse)) {
        lease.idleIfOwn();
      }
    }
  }

  /** Frees the slots of handles that were dropped, or whose threads have ended. */
  void endAbandonedLeases() {
    for (Slot slot : slots()) {
      Lease lease = slot.lease;
      if (lease != null && lease.isAbandoned() && slot.tryEnd(lease)) {
        lease.forget();
        unpin(slot);
      }
    }
  }

  /** Whether the caller is a user's function that the map called in mid-operation. */
  public boolean isInsideCallOut() {
    for (Slot slot : slots()) {
      if (Thread.currentThread().equals(slot.caller)) {
        return true;
      }
    }
    return false;
  }

  public boolean isClosed() {
    return epoch < 0;
  }

  public boolean hasFreedRegion() {
    return freed.get();
  }

  public void checkOpen() {
    if (isClosed()) {
      throw closed();
    }
  }

  /** Admits no more calls, and frees the region as soon as nobody is in it. */
  void close() {
    epoch = CLOSED;
    recallLeases();
    idleOwnLeases();
    endAbandonedLeases();
    long start = System.nanoTime();
    boolean mayWait = !isInsideCallOut();
    for (Slot slot : slots()) {
      while (mayWait
          && slot.state != Slot.FREE
          && slot.lease == null
          && System.nanoTime() - start < CLOSE_WAIT_NANOS) {
        LockSupport.parkNanos(CLOSE_PAUSE_NANOS);
      }
    }
    freeIfDeserted();
  }

  private void freeIfDeserted() {
    // Of two threads that leave together, at least one sees that the other has left.
    VarHandle.fullFence();
    for (Slot slot : slots()) {
      if (slot.state != Slot.FREE) {
        return;
      }
    }
    if (freed.compareAndSet(false, true)) {
      freeRegion.run();
    }
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("the map is closed");
  }
}
