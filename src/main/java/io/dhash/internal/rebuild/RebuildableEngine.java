package io.dhash.internal.rebuild;

import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import org.jspecify.annotations.Nullable;

/**
 * What the {@link RebuildCoordinator} needs from an engine in order to plan a rebuild. Stepping and
 * finishing are the job of the {@link Rebuild}. The caller of each method holds a thread record.
 *
 * @param <T> the engine's table
 */
public interface RebuildableEngine<T extends RebuildableTable> {
  /** The oldest table that may hold an entry. It stays valid while the caller holds its record. */
  T current();

  /** Returns the memory for a table of this size, or null if there is not enough. */
  @Nullable TableMemory allocate(long buckets);

  /** Makes a table in that memory, and a rebuild into it. No other thread can see either yet. */
  Rebuild plan(T source, TableShape shape, TableMemory memory, Cause cause);

  /** How many keys a search that starts at this bucket may have to pass, up to {@code limit}. */
  int chainLength(T table, long bucket, int limit);

  /** The longest chain that chance explains in a table of {@code size} entries. */
  default long longestLikelyChain(T table, long size) {
    return FloodDetector.SUSPICIOUS_LENGTH + 4 * size / table.buckets();
  }

  /**
   * Whether a new table may have another hash or seed. If not, every table has those of the first,
   * and a flood is only reported.
   */
  default boolean canChangeHash() {
    return true;
  }
}
