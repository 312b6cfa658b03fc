package io.dhash.internal.engine;

/** What every engine's plan of one rebuild has: why and when it was made, and who sees to it. */
public abstract class Plan {
  private final Cause cause;
  private final long plannedAt = System.nanoTime();
  private volatile boolean attended;

  protected Plan(Cause cause) {
    this.cause = cause;
    this.attended = cause == Cause.REQUEST;
  }

  protected final Cause cause() {
    return cause;
  }

  /** Whether a caller of {@code rebuild} is moving it, with as many threads as it has chosen. */
  public final boolean isAttended() {
    return attended;
  }

  /** Lets the maintenance step do what that caller leaves undone. */
  final void leaveToMaintenance() {
    attended = false;
  }

  /** Reports the end of the rebuild. */
  public final void report(long oldBuckets, long newBuckets, String hash) {
    Events.rebuilt(cause, oldBuckets, newBuckets, hash, System.nanoTime() - plannedAt);
  }
}
