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

/**
 * Sizes a table of chains. It doubles above a load of 3/4, and shrinks below 1/8. Growing fourfold
 * instead did not fill a map measurably faster.
 */
public final class ChainResizePolicy implements ResizePolicy<RebuildableTable> {
  /**
   * The size of a DHASH table's control block. Every chained engine keeps room for one in its
   * budget.
   */
  public static final int CONTROL_BYTES =
      Layout.Table.LANES + Layout.Table.MAX_LANES * Layout.Lane.BYTES;

  /** A table takes at most a quarter of the budget. */
  private static final int BUDGET_PER_BUCKET = 4 * Long.BYTES;

  /**
   * A table has at most this many buckets for each cell that the budget could hold. That matters
   * only for large records, whose map would otherwise set aside a table that it can never need.
   */
  private static final int BUCKETS_PER_CELL = 8;

  /** Only the top 32 bits of a hash are well mixed, so more buckets would not be used evenly. */
  private static final long MAX_BUCKETS = 1L << 32;

  /**
   * The limit of {@link #sparseness}. It bounds the empty buckets that a writer scans in one call.
   */
  private static final int MAX_SPARSENESS = 256;

  private final Region region;
  private final SizeCounter sizes;
  private final boolean automatic;
  private final int cellBytes;
  // The smallest and the largest number of buckets, given the tuning and the budget.
  private final long min;
  private final long max;

  /** The number of buckets for the expected size. The table does not shrink below it. */
  private volatile long floor;

  public ChainResizePolicy(Region region, SizeCounter sizes, Settings settings, int cellBytes) {
    this.region = region;
    this.sizes = sizes;
    this.automatic = settings.tuning().automatic();
    this.cellBytes = cellBytes;
    this.min = settings.tuning().minBuckets();
    long budget = region.budget();
    long most = Math.min(budget / BUDGET_PER_BUCKET, budget / cellBytes * BUCKETS_PER_CELL);
    this.max = Math.clamp(Long.highestOneBit(most), min, MAX_BUCKETS);
    this.floor = fitting(settings.expectedSize());
  }

  /**
   * How many slabs of nodes fit in the budget beside the largest table. That table's memory is set
   * aside from the start, so the map's capacity does not depend on how far it has grown, and never
   * decreases.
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

  /**
   * The smallest table that holds {@code size} entries at a load of 3/4, within the limits. Twice
   * as many buckets would make lookups only 6 to 8% faster, and cost 13 more bytes for each entry.
   */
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
    // A shrink leaves room for twice the entries. The new table is then far from both thresholds,
    // so a map whose size hovers around one of them does not resize back and forth.
    return automatic && size < buckets / 8
        ? Math.min(buckets, Math.max(floor, fitting(2 * size)))
        : buckets;
  }

  @Override
  public long requestedSize(RebuildableTable table, long expectedSize, long size) {
    return fitting(automatic ? Math.max(expectedSize, size) : expectedSize);
  }

  /**
   * Growth is overdue at a load of 9/8, which is 1.5 times its threshold. Writers leave every other
   * duty to maintenance, since a long chain slows only its own keys and a sparse table slows none.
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
   * The factor by which a helping writer multiplies its share of the old buckets. A table that
   * shrinks is mostly empty, so that many more of its buckets take about the same time.
   */
  public static long sparseness(Rebuild rebuild) {
    return Math.clamp(rebuild.source().buckets() / rebuild.target().buckets(), 1, MAX_SPARSENESS);
  }
}
