package io.dhash.internal.maintenance;

import org.jspecify.annotations.Nullable;

/**
 * How a map asks for a step of its {@link MaintenanceTask}. Ringing is wait-free and allocates
 * nothing.
 */
public final class WakeupSignal {
  private volatile @Nullable Scheduler scheduler;
  private volatile boolean signalled;
  private volatile boolean asleep = true;

  /** Makes sure that a step begins after this call, and soon. */
  public void signal() {
    // The caller's work comes before this load, as the store in answer comes before the step.
    // Either the step sees the work, or this rings again.
    if (!signalled) {
      signalled = true;
      Scheduler listener = scheduler;
      if (listener != null) {
        listener.wake();
      }
    }
  }

  /** Makes sure that a step begins after this call, but is content with one that is planned. */
  public void signalIfAsleep() {
    if (asleep) {
      signal();
    }
  }

  void connect(Scheduler listener) {
    scheduler = listener;
    // Either this sees a signal, or whoever gives it sees the scheduler.
    if (signalled) {
      listener.wake();
    }
  }

  boolean isSignalled() {
    return signalled;
  }

  /** A ring between the load and the store is not lost, since the step comes after both. */
  boolean answer() {
    if (!signalled) {
      return false;
    }
    signalled = false;
    return true;
  }

  /** Returns whether this changed anything. */
  boolean setAsleep(boolean now) {
    boolean changed = asleep != now;
    if (changed) {
      asleep = now;
    }
    return changed;
  }
}
