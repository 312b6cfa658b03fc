package io.dhash.internal.chain;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.iteration.DistinctWalk;
import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildRequest;
import io.dhash.internal.rebuild.RebuildableEngine;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;

/**
 * An engine whose buckets are chains of nodes in slabs. A node keeps its address for life, and a
 * rebuild only changes links.
 */
public abstract class ChainedEngine extends LongEngine {
  protected final ChainResizePolicy policy;

  /**
   * The sequence number of the last table whose rebuild a put has waited for in vain. Later puts do
   * not wait for that rebuild again. A benign race: a store that comes late costs one more wait.
   */
  private volatile long stalledSequence = -1;

  protected ChainedEngine(NativeAllocator allocator, Settings settings, int cellBytes) {
    super(allocator, settings.missingValue());
    this.policy = new ChainResizePolicy(allocator.region(), sizeCounter, settings, cellBytes);
    settings.requireRoom(policy.capacity());
  }

  /** The allocator of the nodes. */
  protected abstract Slabs slabs();

  @Override
  public abstract SlabWalk quickWalk();

  /** Does {@link KeySource#listRange}. */
  protected abstract boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys);

  @Override
  public final Walk walk() {
    return new DistinctWalk(new ChainKeys(this, sizeCounter), this::get, sizeCounter, missing);
  }

  /**
   * Reclaims memory until {@code enough} is true, and returns false if that cannot be achieved. It
   * can wait for a stalled reader or mover, but only for a bounded time.
   */
  public final boolean makeRoom(BooleanSupplier enough) {
    while (true) {
      RebuildableTable table = coordinator().current();
      if (allocator.makeRoom(enough)) {
        return true;
      }
      // A rebuild holds two tables, and finishing it frees one. That helps only if the slabs are
      // below their own limit.
      Rebuild rebuild = table.rebuild();
      if (rebuild == null || !slabs().isBelowLimit()) {
        return false;
      }
      long patience = table.sequence == stalledSequence ? 0 : NativeAllocator.PATIENCE_NANOS;
      if (!new RebuildRequest<>(coordinator()).tryFinish(rebuild, patience)) {
        stalledSequence = table.sequence;
        return false;
      }
    }
  }

  /**
   * Called after a writer has added or removed a key and counted it. Now and then it reports the
   * count, and lets the coordinator wake maintenance or give the writer a share of a rebuild.
   */
  protected final void afterWrite(ThreadContext writer, boolean inserted) {
    if (sizeCounter.report(writer)) {
      coordinator().afterWrites(writer, inserted ? SizeCounter.REPORT_EVERY : 0);
    }
  }

  /**
   * Estimates the longest chain, for statistics. It measures the table's first buckets, and the
   * bucket of the last key that was suspected of being part of a flood.
   */
  protected final <T extends RebuildableTable> int longestChain(
      ThreadRecord thread, RebuildableEngine<T> tables, T table) {
    int longest = 0;
    for (long bucket = 0; bucket < Math.min(table.buckets(), BUCKETS_SAMPLED); bucket++) {
      longest = Math.max(longest, tables.chainLength(table, bucket, Integer.MAX_VALUE));
    }
    if (table.buckets() <= BUCKETS_SAMPLED) {
      return longest;
    }
    LongUnaryOperator lengthOfKey =
        key -> tables.chainLength(table, table.bucket(thread, key), Integer.MAX_VALUE);
    return Math.max(longest, (int) floods.measureLastSuspect(lengthOfKey));
  }
}
