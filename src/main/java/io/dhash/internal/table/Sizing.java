package io.dhash.internal.table;

import io.dhash.internal.engine.Settings;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Slabs;

/** How many buckets a map should have. */
public final class Sizing {
  /** A table takes at most a quarter of the budget. */
  private static final int BUDGET_PER_BUCKET = 4 * Long.BYTES;

  /** Hashes are good in their top 32 bits. */
  private static final long MAX_BUCKETS = 1L << 32;

  /** A table that shrinks is mostly empty, so up to this many times as much of it is as quick. */
  private static final int MAX_SPARSENESS = 256;

  private final Region region;
  private final int cellBytes;
  private final long min;
  private final long max;
  private volatile long floor;

  public Sizing(Region region, Settings settings, int cellBytes) {
    this.region = region;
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
    long headerAndDescriptors = 2 * region.blockSize(1);
    long room = region.budget() - Table.bytes(region, max) - headerAndDescriptors;
    long directory = ChunkedArray.bytesFor(region, room / Region.SLAB_BYTES * Long.BYTES);
    return (int) ((room - directory) / Region.SLAB_BYTES);
  }

  public long capacity() {
    return (long) maxSlabs() * Slabs.cellsPerSlab(cellBytes);
  }

  public long floor() {
    return floor;
  }

  public void expect(long size) {
    floor = fitting(size);
  }

  /** The smallest table that holds {@code size} entries at a load of 3/4, within the limits. */
  public long fitting(long size) {
    long needed = Math.ceilDiv(Math.min(size, MAX_BUCKETS) * 4, 3);
    return Math.clamp(Long.highestOneBit(Math.max(1, needed) * 2 - 1), min, max);
  }

  /** The table that a map should change to, or {@code buckets} if that will do. */
  public long wanted(long size, long buckets) {
    if (size > buckets * 3 / 4) {
      return Math.max(buckets, fitting(size));
    }
    // Far from both thresholds afterwards, so that no size makes the map swing.
    return size < buckets / 8 ? Math.min(buckets, Math.max(floor, fitting(2 * size))) : buckets;
  }

  /** Whether growth is so late that writers should help: at half as much again as the threshold. */
  public static boolean isOverloaded(long size, long buckets) {
    return size > buckets * 9 / 8;
  }

  /** By how much a writer that helps may multiply its share of the old buckets. */
  public static long sparseness(long oldBuckets, long smallerBuckets) {
    return Math.min(oldBuckets / smallerBuckets, MAX_SPARSENESS);
  }
}
