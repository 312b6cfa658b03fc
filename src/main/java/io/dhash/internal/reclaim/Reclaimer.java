package io.dhash.internal.reclaim;

import io.dhash.internal.maintenance.Parking;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Quiescent-state-based reclamation: tells when no thread can still hold what was unlinked.
 *
 * <p>A thread touches native memory only while it holds a {@link ThreadRecord}, where it announces
 * the epoch that it has seen. The epoch advances only when every held slot has announced it. So it
 * advances at most once during any one operation, and whoever could see a block that was retired in
 * epoch {@code e} is done by {@code e + 2}.
 *
 * <p>Memory waits for one epoch more. A mover's hazard slot can name a node that is already
 * retired, and a reader can pick it up there until the mover is done, which is in {@code e + 1} at
 * the latest.
 *
 * <p>Closing is a last epoch. Whoever leaves the last slot after it frees the region.
 */
public final class Reclaimer extends ThreadRecords {
  /** The epochs from retirement to reuse. */
  public static final int GRACE_EPOCHS = 3;

  private static final long CLOSED = Long.MIN_VALUE;

  /** How long {@link #close} waits for calls under way. After that, the last of them frees. */
  private static final long CLOSE_WAIT_NANOS = 500_000_000;

  private static final long CLOSE_PAUSE_NANOS = 20_000;

  private static final VarHandle EPOCH = Fields.handle(MethodHandles.lookup(), "epoch", long.class);

  private final Runnable freeRegion;
  private final AtomicBoolean freed = new AtomicBoolean();
  private volatile long epoch = 1;
  private volatile long shortOfMemoryUntil;
  private volatile ExternalReaders externalReaders = ExternalReaders.NONE;

  public Reclaimer(Supplier<ThreadRecord> factory, Runnable freeRegion) {
    super(factory);
    this.freeRegion = freeRegion;
  }

  /** Takes a slot for one call. Lock-free. Throws if the map is closed. */
  public ThreadRecord pin() {
    // The CAS on the slot comes before this call's loads, as an unlink comes before the scan in
    // tryAdvance or close. Either the scan sees the slot, or the call sees what the scan followed.
    return admit(pinEven(epoch));
  }

  /** Like {@link #pin}, for maintenance: returns null if the map is closed. */
  public @Nullable ThreadRecord pinIfOpen() {
    ThreadRecord odd = pinOdd(epoch);
    ThreadRecord record = odd != null ? odd : pinEven(epoch);
    if (isClosed()) {
      unpin(record);
      return null;
    }
    return record;
  }

  @Nullable ThreadRecord pinForRegistration() {
    ThreadRecord record = pinOdd(epoch);
    return record == null ? null : admit(record);
  }

  /**
   * Takes a particular record if it is free, to work on what it has cached. The caller holds
   * another, which keeps the region open, so this needs no check for a close.
   */
  public boolean tryBorrow(ThreadRecord record) {
    return record.state == ThreadRecord.FREE && record.tryPin(epoch);
  }

  private ThreadRecord admit(ThreadRecord record) {
    if (isClosed()) {
      unpin(record);
      throw closed();
    }
    return record;
  }

  /** Gives a slot back. Wait-free. */
  public void unpin(ThreadRecord record) {
    record.announce(ThreadRecord.FREE);
    // Without a fence this can miss a close that is just beginning. That is why close waits.
    if (isClosed()) {
      freeIfDeserted();
    }
  }

  /** Declares that the holder of {@code slot} keeps nothing that it has read so far. */
  void quiesce(ThreadRecord record) {
    record.announce(epoch);
  }

  public long epoch() {
    return epoch;
  }

  /** Whether what was unlinked before {@code retiredIn} was read from {@link #epoch} can go. */
  public boolean hasOutlivedReaders(long retiredIn) {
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
  public void tryGracePeriod(ThreadRecord own) {
    endAbandonedRegistrations();
    externalReaders.evictDead(epoch);
    for (int i = 0; i < GRACE_EPOCHS; i++) {
      quiesce(own);
      tryAdvance();
    }
  }

  /** Starts the next epoch, unless a slot has yet to announce this one. Wait-free. */
  public void tryAdvance() {
    long current = epoch;
    for (ThreadRecord record : records()) {
      if (lags(record, current)) {
        recall(record); // Again, in case the thread that began this epoch has stopped halfway.
        return;
      }
    }
    if (current != CLOSED
        && externalReaders.haveAnnounced(current)
        && EPOCH.compareAndSet(this, current, current + 1)) {
      recallRegistrations();
      externalReaders.publish(current + 1);
    }
  }

  /** From now on, the epoch waits for these readers too. None of them has begun to read. */
  public void receive(ExternalReaders readers) {
    externalReaders = readers;
  }

  /** Sends the next call of every registration through its slow path. Wait-free. */
  public void recallRegistrations() {
    for (ThreadRecord record : records()) {
      recall(record);
    }
  }

  private static void recall(ThreadRecord record) {
    Registration registration = record.registration;
    if (registration != null) {
      registration.recall();
    }
  }

  private static boolean lags(ThreadRecord record, long current) {
    long announced = record.state;
    return announced != ThreadRecord.FREE && announced != current;
  }

  /** The names of the threads that keep the epoch from advancing. */
  public List<String> laggards() {
    long current = epoch;
    List<String> names = new ArrayList<>(externalReaders.laggards(current));
    for (ThreadRecord record : records()) {
      if (lags(record, current)) {
        names.add(record.holderName());
      }
    }
    return names;
  }

  /** Asks the registrations to hand back their cached cells, over the next grace period. */
  public void reportShortage() {
    shortOfMemoryUntil = epoch + GRACE_EPOCHS + 1;
  }

  public boolean isShortOfMemory() {
    return epoch <= shortOfMemoryUntil;
  }

  /** Takes the caller's own handles offline, so that it does not wait for itself. */
  public void idleOwnRegistrations() {
    idleOwnRegistrationsBut(null);
  }

  /** The same in the middle of a call, whose slot must stay held. */
  public void idleOwnRegistrationsBut(@Nullable ThreadRecord inUse) {
    for (ThreadRecord record : records()) {
      Registration registration = record.registration;
      if (registration != null && !record.equals(inUse)) {
        registration.idleIfOwn();
      }
    }
  }

  /** Frees the slots of handles that were dropped, or whose threads have ended. */
  void endAbandonedRegistrations() {
    for (ThreadRecord record : records()) {
      Registration registration = record.registration;
      if (registration != null && registration.isAbandoned() && record.tryEnd(registration)) {
        registration.forget();
        unpin(record);
      }
    }
  }

  /** Whether the caller is a user's function that the map called in mid-operation. */
  public boolean isInsideUserCode() {
    for (ThreadRecord record : records()) {
      if (Thread.currentThread().equals(record.caller)) {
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
  public void close() {
    epoch = CLOSED;
    recallRegistrations();
    idleOwnRegistrations();
    endAbandonedRegistrations();
    long start = System.nanoTime();
    boolean mayWait = !isInsideUserCode();
    for (ThreadRecord record : records()) {
      while (mayWait
          && record.state != ThreadRecord.FREE
          && record.registration == null
          && System.nanoTime() - start < CLOSE_WAIT_NANOS) {
        Parking.parkUninterruptibly(CLOSE_PAUSE_NANOS);
      }
    }
    freeIfDeserted();
  }

  private void freeIfDeserted() {
    // Of two threads that leave together, at least one sees that the other has left.
    VarHandle.fullFence();
    for (ThreadRecord record : records()) {
      if (record.state != ThreadRecord.FREE) {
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
