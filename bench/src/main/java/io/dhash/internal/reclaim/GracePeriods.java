package io.dhash.internal.reclaim;

import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * Read-copy update on the library's reclaimer, for the designs that block on a grace period. It is
 * in this package to reach the epochs, which works on the class path.
 */
@NullMarked
public final class GracePeriods {
  /**
   * A reader that is running answers within this many tries. One that is descheduled may need the
   * caller's core.
   */
  private static final int SPINS = 256;

  private static final long PAUSE_NANOS = 20_000;

  private GracePeriods() {}

  /**
   * Declares that the holder of {@code own} will use no address that it has read so far. The store
   * needs no fence: until it is seen, the older announcement only delays the epoch.
   */
  public static void quiesce(Reclaimer reclaimer, ThreadRecord own) {
    long epoch = reclaimer.epoch();
    if (own.state != epoch) {
      own.announce(epoch);
    }
  }

  /**
   * Returns the epoch by which every call that could have missed this thread's stores has ended.
   */
  public static long deadline(Reclaimer reclaimer) {
    VarHandle.fullFence();
    return reclaimer.epoch() + 2;
  }

  /** Tries to start an epoch, and returns whether the deadline has come. Waits for nobody. */
  public static boolean poll(Reclaimer reclaimer, long deadline) {
    reclaimer.tryAdvance();
    return reclaimer.epoch() >= deadline;
  }

  /**
   * Waits until every call that is under way has ended, or the map is closed.
   *
   * @param own the caller's thread record, if it has one. The caller must hold no address that
   *     other threads can free.
   */
  public static void await(Reclaimer reclaimer, @Nullable ThreadRecord own) {
    long deadline = deadline(reclaimer);
    for (int tries = 0; !poll(reclaimer, deadline) && !reclaimer.isClosed(); tries++) {
      if (own != null) {
        quiesce(reclaimer, own);
      }
      if (tries < SPINS) {
        Thread.onSpinWait();
      } else {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }
}
