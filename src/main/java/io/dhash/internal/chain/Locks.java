package io.dhash.internal.chain;

import io.dhash.internal.layout.Layout;
import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Reclaimer;

/**
 * A lock in one bit of a link, so that one CAS takes it and proves the link unchanged. Only its
 * holder changes a locked link, and lookups read past the bit.
 *
 * <p>A holder runs no code of the user's, allocates nothing and waits for nothing. So there is no
 * deadlock, and only the OS can keep a lock held for long.
 */
public final class Locks {
  /** An engine that locks has no descriptors. A fast path that ends at either gives up. */
  public static final long LOCKED = Layout.Link.DESCRIPTOR;

  /** Each spin is twice as long as the last, and all of them outlast a few cache misses. */
  private static final int SPINS = 7;

  /** A holder that outlasts the spins is off its core, and may be back at any moment. */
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

  /** Locks a head or a node if it holds {@code link}, and that is not locked. */
  public static boolean tryLock(long holder, long link) {
    return !isLocked(link) && Nodes.casLink(holder, link, link | LOCKED);
  }

  /** Unlocks, and leaves {@code link} there. The caller's later loads may overtake this. */
  public static void unlock(long holder, long link) {
    Memory.storeRelease(holder, Nodes.LINK, link & ~LOCKED);
  }

  /** Reads a link, and waits a few microseconds at most for it to be unlocked. */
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

  /** Reads a link once it is unlocked. A close ends the wait with its exception. */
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
