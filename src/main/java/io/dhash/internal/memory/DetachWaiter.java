package io.dhash.internal.memory;

import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A daemon thread that waits until the last native reader has left the range of a closed region.
 *
 * <p>A reader that lowers the count of users to 0 unmaps the range, which must not happen to one
 * that stays readable. So Java remains a user, and polls, since a reader tells nobody as it leaves.
 */
final class DetachWaiter {
  /** Most readers leave as soon as a call tells them of the close. */
  private static final long FIRST_PAUSE_NANOS = 1_000_000;

  /** A reader that never leaves costs four wake-ups a second. */
  private static final long LONGEST_PAUSE_NANOS = 250_000_000;

  private DetachWaiter() {}

  /** Runs {@code afterwards} once the sharing has ended. Returns false if no thread can start. */
  @SuppressWarnings("ThreadPriorityCheck") // It only undoes what the thread would inherit.
  static boolean tryStart(AddressRange range, Runnable afterwards) {
    try {
      // Whichever thread leaves the map last starts this one, which must keep nothing of it alive.
      Thread thread =
          Thread.ofPlatform()
              .inheritInheritableThreadLocals(false)
              .group(rootGroup())
              .priority(Thread.NORM_PRIORITY)
              .name("dhash-detach-waiter")
              .daemon()
              .unstarted(() -> await(range, afterwards));
      thread.setContextClassLoader(null);
      thread.start();
      return true;
    } catch (OutOfMemoryError noThread) {
      return false;
    }
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup own = Thread.currentThread().getThreadGroup();
    return Stream.iterate(own, Objects::nonNull, ThreadGroup::getParent).toList().getLast();
  }

  private static void await(AddressRange range, Runnable afterwards) {
    long pause = FIRST_PAUSE_NANOS;
    while (!range.tryEndSharing()) {
      Thread.interrupted(); // A pending interrupt would turn the pause into a spin.
      LockSupport.parkNanos(pause);
      pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
    }
    afterwards.run();
  }
}
