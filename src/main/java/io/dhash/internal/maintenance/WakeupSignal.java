package io.dhash.internal.maintenance;

import org.jspecify.annotations.Nullable;

/**
 * How a map asks for a step of its {@link MaintenanceTask}. Signalling is wait-free and allocates
 * nothing.
 */
public final class WakeupSignal {
  private volatile @Nullable Scheduler scheduler;
  private volatile boolean signalled;

  /** Whether the task has no step planned, and so will run only if it is signalled. */
  private volatile boolean asleep = true;

  /** Makes sure that a step begins after this call, and soon. */
  public void signal() {
    // The caller has stored its work before this load. The partner, consume, clears the flag before
    // the step reads that work. So either the step sees the work, or this load sees the flag clear
    // and signals again.
    if (!signalled) {
      signalled = true;
      Scheduler listener = scheduler;
      if (listener != null) {
        listener.wake();
      }
    }
  }

  /**
   * Like {@link #signal}, for work that is not urgent: it does nothing if a step is already
   * planned.
   */
  public void signalIfAsleep() {
    if (asleep) {
      signal();
    }
  }

  void connect(Scheduler listener) {
    scheduler = listener;
    // This stores the scheduler and loads the flag, and signal does the reverse. So at least one of
    // the two wakes the scheduler.
    if (signalled) {
      listener.wake();
    }
  }

  boolean isSignalled() {
    return signalled;
  }

  /**
   * Clears the signal, and returns whether it was set. A signal that arrives between the load and
   * the store is not lost, since the step comes after both.
   */
  boolean consume() {
    if (!signalled) {
      return false;
    }
    signalled = false;
    return true;
  }

  /** Records whether the task is asleep, and returns whether that is a change. */
  boolean setAsleep(boolean now) {
    boolean changed = asleep != now;
    if (changed) {
      asleep = now;
    }
    return changed;
  }
}
