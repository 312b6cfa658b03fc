package io.dhash.internal.maintenance;

import java.util.concurrent.locks.LockSupport;

/** Short waits that an interrupt neither ends nor turns into a busy loop. */
public final class Parking {
  private Parking() {}

  /** Parks for about this long, and leaves the thread's interrupt status as it was. */
  public static void parkUninterruptibly(long nanos) {
    if (!Thread.interrupted()) {
      LockSupport.parkNanos(nanos);
      return;
    }
    // An interrupt also leaves a permit, which would end the wait at once. The first park takes it.
    LockSupport.parkNanos(1);
    LockSupport.parkNanos(nanos);
    Thread.currentThread().interrupt();
  }
}
