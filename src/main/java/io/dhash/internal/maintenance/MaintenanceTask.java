package io.dhash.internal.maintenance;

/** The background work of one map. One thread at a time runs it. */
@FunctionalInterface
public interface MaintenanceTask {
  /** From {@link #step}: work was done, and more may be ready. */
  long AGAIN = 0;

  /**
   * From {@link #step}: the work waits for other threads and is not urgent, so try again in 50 ms.
   */
  long TICK = 50_000_000;

  /**
   * From {@link #step}: there is nothing to do until the map's {@link WakeupSignal} is signalled.
   */
  long SLEEP = Long.MAX_VALUE;

  /**
   * Does a bounded amount of work and never waits for another thread.
   *
   * @return the nanoseconds until the next step is due
   */
  long step(long nowNanos);
}
