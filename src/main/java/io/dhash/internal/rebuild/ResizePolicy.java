package io.dhash.internal.rebuild;

import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * Decides when an engine's table should be replaced, and how large the next one should be.
 *
 * @param <T> the engine's table
 */
public interface ResizePolicy<T extends RebuildableTable> {
  /** How many entries fit in the budget. */
  long capacity();

  /**
   * Sets the expected number of entries. The table does not shrink below the size for that many.
   */
  void expect(long size);

  /**
   * Returns why a table that holds {@code size} entries should be replaced, or null if it need not
   * be.
   */
  @Nullable Cause due(T table, long size);

  /** The number of buckets for the table that is about to replace this one, whatever the cause. */
  long nextSize(T table, long size);

  /**
   * The number of buckets for a user's request to hold {@code expectedSize} entries. If one rebuild
   * cannot reach that size, it is the nearest that it can.
   */
  long requestedSize(T table, long expectedSize, long size);

  /**
   * Whether a duty has been due for so long that writers should take it on. That is measured in
   * writes and not in time, so that it suits machines of any speed.
   *
   * <p>For every duty but {@link Duty#MAKE_ROOM}, the coordinator may make the writer pass a
   * quiescent state. So return true for those only if no caller holds a native address when the
   * engine reports its writes. An engine's own {@link Rebuild#assist} may do so for any duty, as
   * that of the relativistic engine does.
   */
  boolean isOverdue(Duty duty, T table, ThreadContext writer);

  /** Whether every resize takes a new seed too. If not, a resize keeps the keys in their order. */
  default boolean reseedsAlways() {
    return false;
  }

  /**
   * Called by maintenance, so that the policy can watch the table over time. Returns the delay
   * until it should be called again.
   */
  default long review(T table, long now) {
    return MaintenanceTask.SLEEP;
  }
}
