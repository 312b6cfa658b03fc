package io.dhash.internal.chain;

import io.dhash.internal.layout.Layout;
import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Reclaimer;

/**
 * A lock in one bit of a link, so that one CAS both takes the lock and proves that the link is
 * unchanged. Only the lock's owner changes a locked link, and lookups ignore the bit. In this
 * class, {@code holder} is the address of the head or node that holds the link.
 *
 * <p>A thread that owns a lock runs no user code, allocates nothing and waits for nothing. So there
 * is no deadlock, and a lock stays held for long only if the OS deschedules its owner. A waiter
 * spins briefly and then parks, which frees a virtual thread's carrier. The locks are not fair.
 */
public final class Locks {
  /**
   * The lock bit. It reuses the descriptor flag, since an engine that locks has no descriptors, and
   * a fast path must fall back when its search ends at either.
   */
  public static final long LOCKED = Layout.Link.DESCRIPTOR;

  /**
   * The rounds of spinning. Each is twice as long as the last, and together they outlast the few
   * cache misses for which a lock is normally held.
   */
  private static final int SPINS = 7;

  /**
   * An owner that outlasts the spinning has been descheduled. It may be back at any moment, so the
   * first park is short.
   */
  private static final long FIRST_PARK_NANOS = 20_000;

  /** Nobody wakes a waiter, so this bounds how late it sees an unlock or a close. */
  private static final long LONGEST_PARK_NANOS = 1_000_000;

  private final Reclaimer reclaimer;

  public Locks(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  public static boolean isLocked(long link) {
    return (link & LOCKED) != 0;
  }

  /** Locks a head or a node if it holds exactly {@code link} and that is not locked. Wait-free. */
  public static boolean tryLock(long holder, long link) {
    return !isLocked(link) && Nodes.casLink(holder, link, link | LOCKED);
  }

  /**
   * Stores {@code link} and releases the lock. This release store pairs with the next owner's load
   * in {@link #spin} or {@link #await}. It is no full fence, so the caller's later loads may
   * overtake it.
   */
  public static void unlock(long holder, long link) {
    Memory.storeRelease(holder, Nodes.LINK, link & ~LOCKED);
  }

  /**
   * Reads a link, spinning for a few microseconds at most while it is locked. The result may still
   * be locked. Wait-free.
   */
  public static long spin(long holder) {
    long link = Nodes.link(holder);
    for (int spin = 0; spin < SPINS && isLocked(link); spin++) {
      for (int i = 1 << spin; i > 0; i--) {
        Thread.onSpinWait();
      }
      link = Nodes.link(holder);
    }
    return link;
  }

  /** Blocks until a link is unlocked, and returns it. Throws if the map closes during the wait. */
  public long await(long holder) {
    long link = Nodes.link(holder);
    return isLocked(link) ? awaitHolder(holder) : link;
  }

  private long awaitHolder(long holder) {
    long link = spin(holder);
    for (long nanos = FIRST_PARK_NANOS; isLocked(link); link = Nodes.link(holder)) {
      reclaimer.checkOpen();
      Parking.parkUninterruptibly(nanos);
      nanos = Math.min(2 * nanos, LONGEST_PARK_NANOS);
    }
    return link;
  }
}
