package io.dhash.internal.reclaim;

import io.dhash.internal.maintenance.Parking;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Quiescent-state-based reclamation: tells when no thread can still hold what was unlinked.
 *
 * <p>Apart from the optimistic reads, a thread touches native memory only while it holds a {@link
 * ThreadRecord}, where it announces the epoch that it has seen. A handle's {@link Registration}
 * keeps one between calls, until it is in the way and is withdrawn. The epoch advances only when
 * every held record has announced it. So it advances at most once during any one operation, and
 * every operation that could see a block that was retired in epoch {@code e} has ended when epoch
 * {@code e + 2} begins.
 *
 * <p>Memory waits for one epoch more, because of rebuilds. The hazard slot of a thread that moves
 * nodes can name a node that is already retired. A reader can pick the node up there until that
 * thread is done, which is in epoch {@code e + 1} at the latest.
 *
 * <p>The epoch is this object's {@link Validator} word. While it does not change, a record that
 * announced it would hold nothing up, so an optimistic read needs none.
 *
 * <p>A close sets the epoch to a final, negative value, after which no call begins. The region is
 * freed by whoever then finds every record free: the closing thread, or the last call to end.
 */
public final class Reclaimer extends ThreadRecords {
  /** How many epochs pass between the retirement of a block and its reuse. */
  public static final int GRACE_EPOCHS = 3;

  /** Not 0, which marks a free record. */
  private static final long FIRST_EPOCH = 1;

  /** The epoch of a closed map. It is negative, so one load gives both the epoch and the close. */
  private static final long CLOSED = Long.MIN_VALUE;

  /**
   * How long {@link #close} waits for calls that are under way. If one lasts longer, it frees the
   * region itself when it ends.
   */
  private static final long CLOSE_WAIT_NANOS = 500_000_000;

  /**
   * The pause between two checks of a call that {@link #close} waits for. Most calls are far
   * shorter.
   */
  private static final long CLOSE_PAUSE_NANOS = 20_000;

  private final Runnable freeRegion;
  private final AtomicBoolean freed = new AtomicBoolean();

  /** The last epoch in which {@link #isShortOfMemory} holds. It is only a hint. */
  private volatile long shortOfMemoryUntil;

  private volatile ExternalReaders externalReaders = ExternalReaders.NONE;

  public Reclaimer(Supplier<ThreadRecord> factory, Runnable freeRegion) {
    super(FIRST_EPOCH, factory);
    this.freeRegion = freeRegion;
  }

  /** Takes a thread record for one call. Lock-free. Throws if the map is closed. */
  public ThreadRecord pin() {
    // This side does a CAS on the record and then loads links and the epoch. Its partners,
    // tryAdvance and close, follow an unlink or the close of the epoch with a scan of the records.
    // So either the scan sees this record held, or this call sees the unlink or the close.
    return keepIfOpen(pinEven(epoch()));
  }

  /**
   * The common case of {@link #pin}. Returns null if the caller's home record is held. Wait-free.
   */
  public @Nullable ThreadRecord tryPin() {
    ThreadRecord home = homeRecord();
    return home.tryPin(epoch()) ? keepIfOpen(home) : null;
  }

  /** Like {@link #pin}, for maintenance: returns null if the map is closed. */
  public @Nullable ThreadRecord pinIfOpen() {
    ThreadRecord odd = pinOdd(epoch());
    ThreadRecord record = odd != null ? odd : pinEven(epoch());
    if (isClosed()) {
      unpin(record);
      return null;
    }
    return record;
  }

  /** Takes a record to keep between calls, or returns null if too many are kept already. */
  @Nullable ThreadRecord pinForRegistration() {
    ThreadRecord record = pinOdd(epoch());
    return record == null ? null : keepIfOpen(record);
  }

  /**
   * Takes a particular record if it is free, to work on what it has cached. A map that is short of
   * memory takes it from an idle handle too. The caller holds another record, which keeps the
   * region from being freed, so this needs no check for a close.
   */
  public boolean tryBorrow(ThreadRecord record) {
    if (isShortOfMemory()) {
      withdrawIfIdle(record);
    }
    return record.state == ThreadRecord.FREE && record.tryPin(epoch());
  }

  /** Returns a record that was just pinned, or unpins it and throws if the map is closed. */
  private ThreadRecord keepIfOpen(ThreadRecord record) {
    if (isClosed()) {
      unpin(record);
      throw closed();
    }
    return record;
  }

  /** Gives a thread record back. Wait-free. */
  public void unpin(ThreadRecord record) {
    record.announce(ThreadRecord.FREE);
    // No fence separates the store above from this load, so this can miss a close that is just
    // beginning. The close makes up for that by waiting until it sees the record free.
    if (isClosed()) {
      freeIfAllUnpinned();
    }
  }

  /**
   * Declares that the holder of {@code record} will not use any address that it has read so far.
   */
  void quiesce(ThreadRecord record) {
    record.announce(epoch());
  }

  public long epoch() {
    return state;
  }

  /** Whether a block may be reused, given what {@link #epoch} returned after it was unlinked. */
  public boolean hasOutlivedReaders(long retiredIn) {
    return epoch() >= retiredIn + GRACE_EPOCHS;
  }

  /** Whether every call has ended that was under way when {@link #epoch} returned {@code seen}. */
  public boolean haveCallsEnded(long seen) {
    return epoch() >= seen + 2;
  }

  /**
   * Tries to advance the epoch by a whole grace period, without waiting for any thread. Idle
   * handles and dead external readers are removed first, since they could hold it up for ever.
   *
   * @param own the caller's record; the caller must keep no address that it read earlier
   */
  public void tryGracePeriod(ThreadRecord own) {
    withdrawIdleLaggards();
    externalReaders.evictDead(epoch());
    for (int i = 0; i < GRACE_EPOCHS; i++) {
      quiesce(own);
      tryAdvance();
    }
  }

  /** Starts the next epoch, unless a reader has yet to announce the current one. Wait-free. */
  public void tryAdvance() {
    long current = epoch();
    for (ThreadRecord record : records()) {
      if (lags(record, current)) {
        // Repeat the recall, in case the thread that began this epoch stalled before it made it.
        recall(record);
        return;
      }
    }
    // The CAS pairs with every load of the epoch: a thread that reads an epoch sees all that the
    // scan above saw.
    if (current != CLOSED
        && externalReaders.haveAnnounced(current)
        && STATE.compareAndSet(this, current, current + 1)) {
      recallRegistrations();
      externalReaders.publish(current + 1);
    }
  }

  /**
   * Makes the epoch wait for these readers from now on, in place of any that were set before. Call
   * it before a new one among them can begin to read.
   */
  public void setExternalReaders(ExternalReaders readers) {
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

  /**
   * Frees the records of the handles that are between calls and have not announced this epoch. Each
   * of them costs every thread an interrupt, so do not call this right after an advance.
   */
  public void withdrawIdleLaggards() {
    long current = epoch();
    for (ThreadRecord record : records()) {
      if (lags(record, current)) {
        withdrawIfIdle(record);
      }
    }
  }

  private static void withdrawIfIdle(ThreadRecord record) {
    Registration registration = record.registration;
    if (registration != null && !registration.isInCall()) {
      registration.withdraw();
    }
  }

  /** Whether the record is held, and its holder has not announced the current epoch. */
  private static boolean lags(ThreadRecord record, long current) {
    long announced = record.state;
    return announced != ThreadRecord.FREE && announced != current;
  }

  /** The names of the threads that keep the epoch from advancing. */
  public List<String> laggards() {
    long current = epoch();
    List<String> names = new ArrayList<>(externalReaders.laggards(current));
    for (ThreadRecord record : records()) {
      if (lags(record, current)) {
        names.add(record.holderName());
      }
    }
    return names;
  }

  /**
   * Asks the registrations to return their cached cells to the slabs during the next grace period.
   */
  public void reportShortage() {
    shortOfMemoryUntil = epoch() + GRACE_EPOCHS + 1;
  }

  public boolean isShortOfMemory() {
    return epoch() <= shortOfMemoryUntil;
  }

  /**
   * Whether the calling thread is inside a user's function that an operation of this map invoked.
   */
  public boolean isInsideUserCode() {
    for (ThreadRecord record : records()) {
      if (Thread.currentThread().equals(record.caller)) {
        return true;
      }
    }
    return false;
  }

  public boolean isClosed() {
    return epoch() < 0;
  }

  public boolean hasFreedRegion() {
    return freed.get();
  }

  public void checkOpen() {
    if (isClosed()) {
      throw closed();
    }
  }

  /**
   * Refuses all later calls, and frees the region as soon as no thread holds a record. It waits
   * briefly for the calls that hold one, and not at all for optimistic reads.
   */
  public void close() {
    state = CLOSED;
    for (ThreadRecord record : records()) {
      Registration registration = record.registration;
      if (registration != null) {
        registration.withdraw();
      }
    }
    long start = System.nanoTime();
    // A close from inside a user's function would be waiting for its own call.
    boolean mayWait = !isInsideUserCode();
    for (ThreadRecord record : records()) {
      while (mayWait
          && record.state != ThreadRecord.FREE
          && System.nanoTime() - start < CLOSE_WAIT_NANOS) {
        Parking.parkUninterruptibly(CLOSE_PAUSE_NANOS);
      }
    }
    freeIfAllUnpinned();
  }

  /** Frees the region of a closed map, unless a thread record is still held. */
  private void freeIfAllUnpinned() {
    // This fence pairs with itself in another thread. Each has freed its own record before it and
    // scans after it, so of two threads that leave together, at least one sees both records free.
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
