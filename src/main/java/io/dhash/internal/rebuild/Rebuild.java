package io.dhash.internal.rebuild;

import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.StrayKeys;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * One replacement of a table, the source, by the next, the target. An engine's subclass moves the
 * entries in bounded steps, which any number of threads may take at once. A step waits for no other
 * thread, except for a bucket's lock on DHASH_LAZY.
 *
 * <p>A thread that takes a step must hold a thread record, and must have seen the source as the
 * current table since it took that record. So neither table can be freed during the step.
 */
public abstract class Rebuild {
  /** The result of a step. */
  public enum Progress {
    /** Some work was done, and more may be left. */
    MADE,
    /**
     * There was nothing for this thread to do. Other threads have claimed the remaining work, or it
     * waits for readers.
     */
    NONE,
    /** Every entry has moved, and the rebuild can {@link #finish}. */
    COMPLETE,
    /** The target has turned out too small. Nothing has moved, and nothing will. */
    ABANDONED
  }

  private final Cause cause;
  private final long plannedAt = System.nanoTime();
  private volatile boolean attended;
  private volatile @Nullable Throwable hashFailure;

  protected Rebuild(Cause cause) {
    this.cause = cause;
    this.attended = cause == Cause.REQUEST;
  }

  public abstract RebuildableTable source();

  public abstract RebuildableTable target();

  /** Does about a tenth of a millisecond of work, for a thread that has nothing else to do. */
  protected abstract Progress step(ThreadContext thread);

  /**
   * Does a writer's share of the work, if it has one. The share must be small enough not to spoil
   * the latency of the writer's call, and large enough that writers alone end the rebuild in time.
   *
   * @param late the duty with which maintenance is late, or null if it is not late
   */
  protected abstract Progress assist(ThreadContext writer, @Nullable Duty late);

  /**
   * Makes the target the current table, after a step was {@link Progress#COMPLETE}. Returns true to
   * exactly one caller, who then retires the source.
   */
  protected abstract boolean finish();

  public final Cause cause() {
    return cause;
  }

  /**
   * Returns a key's bucket in the target, or -1 if a user's hash has thrown for it. The key must
   * move all the same, as one of the target's {@link StrayKeys}.
   */
  public final long tryTargetBucket(ThreadRecord thread, long key) {
    RebuildableTable target = target();
    if (!target.shape.hasher().isCustom()) {
      return target.bucket(thread, key);
    }
    try {
      return target.bucket(thread, key);
    } catch (Throwable fromUsersHash) {
      hashFailure = fromUsersHash;
      return -1;
    }
  }

  /** The last exception that a user's hash threw for a key that was moving, or null. */
  final @Nullable Throwable hashFailure() {
    return hashFailure;
  }

  /**
   * Whether a caller of {@code rebuild} is moving the entries. Maintenance then only faults in the
   * target, so that the caller's choice of the number of threads holds.
   */
  final boolean isAttended() {
    return attended;
  }

  /** Lets maintenance do whatever the caller of {@code rebuild} has left undone. */
  final void leaveToMaintenance() {
    attended = false;
  }

  final long elapsedNanos() {
    return System.nanoTime() - plannedAt;
  }
}
