package io.dhash.internal.chain;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Region;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.rebuild.ResizePolicy;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/** The size of a table of chains: it doubles at a load of 3/4, and shrinks below 1/8. */
public final class ChainResizePolicy implements ResizePolicy<RebuildableTable> {
  /** The control block of a DHASH table. The budget keeps room for one on every chained engine. */
  public static final int CONTROL_BYTES =
      Layout.Table.LANES + Layout.Table.MAX_LANES * Layout.Lane.BYTES;

  /** A table takes at most a quarter of the budget. */
  private static final int BUDGET_PER_BUCKET = 4 * Long.BYTES;

  /** Hashes are good in their top 32 bits. */
  private static final long MAX_BUCKETS = 1L << 32;

  /** A table that shrinks is mostly empty, so up to this many times as much of it is as quick. */
  private static final int MAX_SPARSENESS = 256;

  private final Region region;
  private final SizeCounter sizes;
  private final boolean automatic;
  private final int cellBytes;
  private final long min;
  private final long max;
  private volatile long floor;

  public ChainResizePolicy(Region region, SizeCounter sizes, Settings settings, int cellBytes) {
    this.region = region;
    this.sizes = sizes;
    this.automatic = settings.tuning().automatic();
    this.cellBytes = cellBytes;
    this.min = settings.tuning().minBuckets();
    this.max =
        Math.clamp(Long.highestOneBit(region.budget() / BUDGET_PER_BUCKET), min, MAX_BUCKETS);
    this.floor = fitting(settings.expectedSize());
  }

  /**
   * The slabs that fit beside the largest table. Nodes never take that table's share, so what fits
   * in a map does not depend on how far it has grown, and never becomes less.
   */
  public int maxSlabs() {
    long table = region.blockSize(max * Long.BYTES) + region.blockSize(CONTROL_BYTES);
    long headerAndDescriptors = 2 * region.blockSize(1);
    long room = region.budget() - table - headerAndDescriptors;
    long directory = ChunkedArray.bytesFor(region, room / Region.SLAB_BYTES * Long.BYTES);
    return (int) ((room - directory) / Region.SLAB_BYTES);
  }

  @Override
  public long capacity() {
    return (long) maxSlabs() * Slabs.cellsPerSlab(cellBytes);
  }

  /** The smallest table that the map may have. */
  public long floor() {
    return floor;
  }

  @Override
  public void expect(long size) {
    floor = fitting(size);
  }

  /** The smallest table that holds {@code size} entries at a load of 3/4, within the limits. */
  public long fitting(long size) {
    long needed = Math.ceilDiv(Math.min(size, MAX_BUCKETS) * 4, 3);
    return Math.clamp(Long.highestOneBit(Math.max(1, needed) * 2 - 1), min, max);
  }

  @Override
  public @Nullable Cause due(RebuildableTable table, long size) {
    long next = nextSize(table, size);
    if (next == table.buckets()) {
      return null;
    }
    return next > table.buckets() ? Cause.GROW : Cause.SHRINK;
  }

  @Override
  public long nextSize(RebuildableTable table, long size) {
    long buckets = table.buckets();
    if (automatic && size > buckets * 3 / 4) {
      return Math.max(buckets, fitting(size));
    }
    // A shrunk table is far from both thresholds, so that no size makes the map swing.
    return automatic && size < buckets / 8
        ? Math.min(buckets, Math.max(floor, fitting(2 * size)))
        : buckets;
  }

  @Override
  public long requestedSize(RebuildableTable table, long expectedSize, long size) {
    return fitting(automatic ? Math.max(expectedSize, size) : expectedSize);
  }

  /**
   * Growth is overdue at half as much again as its threshold. Writers leave all else to
   * maintenance: a long chain slows only its own keys, and a sparse table none.
   */
  @Override
  public boolean isOverdue(Duty duty, RebuildableTable table, ThreadContext writer) {
    if (duty != Duty.MAKE_ROOM) {
      return false;
    }
    // During a shrink, the new table is the one that inserts can overfill.
    Rebuild rebuild = table.rebuild();
    long buckets =
        Math.min(table.buckets(), (rebuild == null ? table : rebuild.target()).buckets());
    return buckets < max && sizes.estimate() > buckets * 9 / 8;
  }

  /**
   * By how much a writer that helps with this rebuild may multiply its share of the old buckets.
   */
  public static long sparseness(Rebuild rebuild) {
    return Math.clamp(rebuild.source().buckets() / rebuild.target().buckets(), 1, MAX_SPARSENESS);
  }
}
