package io.dhash.internal.alloc;

import io.dhash.internal.reclaim.ThreadRecord;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A thread record together with its holder's {@link CellCache} for each size of cell. */
public abstract class ThreadCaches extends ThreadRecord {
  /** Indexed by {@link Slabs#id}. Threads other than the holder read it only in {@link #sum}. */
  private @Nullable CellCache[] caches = {};

  /**
   * The same as {@code caches[0]}, which holds nodes. It saves every insert and removal a range
   * check.
   */
  private @Nullable CellCache firstCache;

  /** Whether the cache of the first {@link Slabs}, that of nodes, has a cell ready to allocate. */
  public final boolean hasFirstCell() {
    CellCache first = firstCache;
    return first != null && first.hasReady();
  }

  /** Allocates the cell that {@link #hasFirstCell} has found. */
  public final long takeFirstCell() {
    return Objects.requireNonNull(firstCache).allocate();
  }

  final CellCache cacheFor(Slabs slabs) {
    CellCache first = firstCache;
    if (first != null && slabs.id() == 0) {
      return first;
    }
    CellCache cache = slabs.id() < caches.length ? caches[slabs.id()] : null;
    return cache != null ? cache : addCache(slabs);
  }

  private CellCache addCache(Slabs slabs) {
    CellCache cache = slabs.newCache();
    @Nullable CellCache[] more = Arrays.copyOf(caches, Math.max(caches.length, slabs.id() + 1));
    more[slabs.id()] = cache;
    caches = more;
    firstCache = more[0];
    return cache;
  }

  /** Maintenance cannot borrow a record that a handle keeps, so the handle sheds its own cells. */
  @Override
  protected final void onNewEpoch() {
    for (CellCache cache : caches) {
      if (cache != null) {
        cache.shedUnused();
      }
    }
  }

  /** Returns up to {@code limit} ready cells to their slabs, and says how many it did. */
  final long shed(long limit) {
    long freed = 0;
    for (CellCache cache : caches) {
      freed += cache == null ? 0 : cache.shed(limit - freed, 0);
    }
    return freed;
  }

  /** Adds up a figure of each cache. For any thread but the holder, this is a benign race. */
  final long sum(ToLongFunction<CellCache> figure) {
    long sum = 0;
    for (CellCache cache : caches) {
      sum += cache == null ? 0 : figure.applyAsLong(cache);
    }
    return sum;
  }
}
