package io.dhash.internal.rebuild;

import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * When an engine's table should be replaced, and by one of what size.
 *
 * @param <T> the engine's table
 */
public interface ResizePolicy<T extends RebuildableTable> {
  /** How many entries fit in the budget. */
  long capacity();

  /** Replaces the expected size, below which the table does not shrink. */
  void expect(long size);

  /** Why a table of {@code size} entries should be replaced, or null if it will do. */
  @Nullable Cause due(T table, long size);

  /** The size of the table that is about to replace this one, for whatever cause. */
  long nextSize(T table, long size);

  /** The size for a user who expects so many entries, as far as one rebuild can go towards it. */
  long requestedSize(T table, long expectedSize, long size);

  /**
   * Whether writers have used up the head start that maintenance has with a duty. It is measured in
   * writes and not in time, so that it suits every speed of machine.
   *
   * <p>All duties but {@link Duty#MAKE_ROOM} have the writer pass a quiescent state. They are only
   * for an engine whose callers hold no address when it reports their writes.
   */
  boolean isOverdue(Duty duty, T table, ThreadContext writer);

  /** Whether a resize takes a new seed too. If not, it keeps the keys in their order. */
  default boolean reseedsAlways() {
    return false;
  }

  /** Lets the policy watch the table over time. Returns the delay until it wants another look. */
  default long review(T table, long now) {
    return MaintenanceTask.SLEEP;
  }
}
