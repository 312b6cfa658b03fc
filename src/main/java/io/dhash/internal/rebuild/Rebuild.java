package io.dhash.internal.rebuild;

import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.StrayKeys;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * One replacement of a table by the next. An engine's subclass moves the entries, in bounded steps
 * that any number of threads may take at once, and that wait for no other thread.
 *
 * <p>Whoever takes a step holds a thread record, and has seen the source as the current table since
 * taking it. So neither table can be freed during the step.
 */
public abstract class Rebuild {
  /** What a step has come to. */
  public enum Progress {
    /** Some work was done, and more may be left. */
    MADE,
    /**
     * There was nothing for this thread to do: the rest is with other threads, or waits for them.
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
   * Does a writer's share of the work, if it has one. That must be small enough for the latency of
   * the writer's call, and large enough that writers alone end the rebuild in time.
   *
   * @param late what maintenance is late with, if anything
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

  /** What a user's hash has last thrown for a key that was moving. */
  final @Nullable Throwable hashFailure() {
    return hashFailure;
  }

  /** Whether a caller of {@code rebuild} is moving it, with as many threads as it has chosen. */
  final boolean isAttended() {
    return attended;
  }

  /** Lets maintenance do what that caller leaves undone. */
  final void leaveToMaintenance() {
    attended = false;
  }

  final long elapsedNanos() {
    return System.nanoTime() - plannedAt;
  }
}
