package io.dhash.internal.rebuild;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.StrayKeys;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * What the table of every engine has: a shape, its memory, and eventually the rebuild that replaces
 * it.
 */
public abstract class RebuildableTable {
  private static final AtomicReferenceFieldUpdater<RebuildableTable, @Nullable Rebuild> REBUILD =
      AtomicReferenceFieldUpdater.newUpdater(RebuildableTable.class, Rebuild.class, "rebuild");

  public final TableShape shape;
  public final TableMemory memory;

  /** How many tables the map has had before this one. */
  public final long sequence;

  /** The keys that the default hash places in this table, because a user's hash threw for them. */
  public final StrayKeys strays = new StrayKeys();

  // Copies from the shape, which save each operation some loads.
  private final boolean usesFastHash;
  private final long seed;
  private final int shift;

  private volatile @Nullable Rebuild rebuild;

  protected RebuildableTable(TableShape shape, TableMemory memory, long sequence) {
    this.shape = shape;
    this.memory = memory;
    this.sequence = sequence;
    this.usesFastHash = shape.usesFastHash();
    this.seed = shape.seed();
    this.shift = shape.shift();
  }

  public final long buckets() {
    return 1L << (Long.SIZE - shift);
  }

  public final boolean usesFastHash() {
    return usesFastHash;
  }

  /** The bucket of a key. This may run a user's hash, which may throw or call the map. */
  public final long bucket(ThreadRecord thread, long key) {
    return usesFastHash || strays.contains(key)
        ? fastBucket(key)
        : shape.hash(thread, key) >>> shift;
  }

  /** The bucket of a key under the default hash. */
  public final long fastBucket(long key) {
    return bucketOfHash(FastHash.topBits(key, seed));
  }

  public final long bucketOfHash(long hash) {
    return hash >>> shift;
  }

  /** The rebuild that will replace this table, whether it has begun or not. */
  public final @Nullable Rebuild rebuild() {
    return rebuild;
  }

  /**
   * Plans a rebuild or drops a plan, by CAS, so that of several threads one succeeds. The CAS pairs
   * with the load in {@link #rebuild()}, and publishes the target with its zeroed memory.
   */
  final boolean replaceRebuild(@Nullable Rebuild expected, @Nullable Rebuild next) {
    return REBUILD.compareAndSet(this, expected, next);
  }
}
