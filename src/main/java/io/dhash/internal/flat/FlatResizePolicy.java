package io.dhash.internal.flat;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.RetiredBlocks;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.ResizePolicy;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/** How many slots a map should have, and when its table is due for a rehash. */
final class FlatResizePolicy implements ResizePolicy<Table> {
  /** The smallest table in which a rehash can leave room for a key. */
  private static final long MIN_SLOTS = 4;

  /** Hashes are good in their top 32 bits. */
  private static final long MAX_SLOTS = 1L << 32;

  /** A smaller target would have too few permits to pay for the moving in small shares. */
  private static final int MAX_SHRINKAGE = 16;

  /** With the default tuning 256 KiB, which spreads a rehash over ten thousand new keys. */
  private static final int MAX_CHURN_FACTOR = 32;

  /** Below this {@link #urgency}, the next table is left to maintenance. */
  private static final double LATE = 0.15;

  /** By this urgency, the next table must be faulted in, and the moving begins. */
  private static final double READY = 0.75;

  /**
   * Until this share of a table's permits is spent, freeing the one before is left to maintenance.
   * The largest table needs that memory for its successor when half are.
   */
  private static final double LATE_SHARE = 0.25;

  /** The same for a large table: some tens of milliseconds of inserts. */
  private static final long LATE_PERMITS = 1 << 18;

  /** While it adds this many keys, a writer leaves the suspect of a flood to maintenance. */
  private static final int INSERTS_BEFORE_ANSWERING = 1024;

  /** A table that has had no new key for this long no longer needs room for churn. */
  private static final long QUIET_NANOS = 500_000_000;

  private final SizeCounter sizes;
  private final RetiredBlocks oldTables;
  private final boolean automatic;
  private final long min;
  private final long max;
  private volatile long floor;

  /** A floor while keys come and go, since in a small table each rehash is mostly overhead. */
  private volatile long churnFloor;

  // What maintenance last saw of the table's use, and since when.
  private long lastSequence;
  private long lastUsed;
  private long quietSince;

  FlatResizePolicy(NativeAllocator allocator, SizeCounter sizes, Settings settings) {
    long budget = allocator.region().budget();
    this.sizes = sizes;
    this.oldTables = allocator.retiredTables();
    this.automatic = settings.tuning().automatic();
    this.min = Math.max(MIN_SLOTS, settings.tuning().minBuckets());
    // Only a rehash frees the slots of removed keys, so two of the largest table must fit.
    this.max = Math.clamp(Long.highestOneBit(budget / (2 * Slots.BYTES)), min, MAX_SLOTS);
    this.floor = fitting(settings.expectedSize());
  }

  /** 11/16 of the largest table. The next eighth takes the new keys between two rehashes. */
  @Override
  public long capacity() {
    return max * 11 / 16;
  }

  /**
   * A little more, for a snapshot of a full map. Racing writers can each add a key too many, and a
   * save can see both a key that was then removed and the one that took its place.
   */
  long loadCapacity() {
    return max * 23 / 32;
  }

  /** The least budget that holds more entries. */
  long nextBudget() {
    return 2 * (2 * max) * Slots.BYTES;
  }

  /** The nearest size to {@code wanted} that one rehash can reach from a table of {@code slots}. */
  private static long reachable(long wanted, long slots) {
    return Math.max(wanted, slots / MAX_SHRINKAGE);
  }

  /** Whether a table that receives this many entries has permits left for others. */
  static boolean leavesRoom(long entries, long slots) {
    return entries < slots * 3 / 4;
  }

  boolean isLargest(Table table) {
    return table.buckets() == max;
  }

  long floor() {
    return floor;
  }

  @Override
  public void expect(long size) {
    floor = fitting(size);
  }

  /** The smallest table that holds {@code size} entries at a load of 7/16, within the limits. */
  long fitting(long size) {
    long needed = Math.ceilDiv(Math.min(size, MAX_SLOTS) * 16, 7);
    return Math.clamp(Long.highestOneBit(Math.max(1, needed) * 2 - 1), min, max);
  }

  @Override
  public @Nullable Cause due(Table table, long size) {
    if (urgency(table, size) > 0) {
      return fitting(size) > table.buckets() ? Cause.GROW : Cause.PURGE;
    }
    return isSparse(size, table.buckets()) ? Cause.SHRINK : null;
  }

  @Override
  public long requestedSize(Table table, long expectedSize, long size) {
    return reachable(fitting(Math.max(expectedSize, size)), table.buckets());
  }

  /** Keys that come in the order of one table would pile up in a smaller one of the same seed. */
  @Override
  public boolean reseedsAlways() {
    return true;
  }

  /** This also notes whether removed keys have clogged the table, which calls for a larger one. */
  @Override
  public long nextSize(Table table, long size) {
    long slots = table.buckets();
    if (automatic && due(table, size) == Cause.PURGE) {
      // Its race with the store in review is benign.
      churnFloor = Math.min(2 * slots, Math.min(max, MAX_CHURN_FACTOR * min));
    }
    // A shrunk table is far from both thresholds, so that no size makes the map swing.
    long wanted =
        isSparse(size, slots)
            ? reachable(fitting(2 * size), slots)
            : Math.max(slots, fitting(size));
    return Math.max(wanted, Math.max(floor, churnFloor));
  }

  private boolean isSparse(long size, long slots) {
    return size < slots / 16 && slots > Math.max(floor, churnFloor);
  }

  /** It has no switch, which would have a writer initialize a class, perhaps with no stack left. */
  @Override
  public boolean isOverdue(Duty duty, Table table, ThreadContext writer) {
    Rebuild rebuild = table.rebuild();
    Cause cause = rebuild == null ? null : rebuild.cause();
    Permits permits = table.permits;
    if (duty == Duty.ANSWER_FLOOD) {
      return cause == Cause.FLOOD || writer.insertsSinceSuspicion > INSERTS_BEFORE_ANSWERING;
    }
    if (duty == Duty.SHRINK) {
      // Half of the keys of a sparse table are gone, or a shrink has left more behind than it kept.
      return cause == Cause.SHRINK
          || isSparse(2 * sizes.estimate(), table.buckets())
          || oldTables.bytes() > table.memory.bytes();
    }
    if (duty == Duty.MAKE_ROOM) {
      return urgency(table, sizes.estimate()) > LATE;
    }
    return oldTables.count() > 0
        && (permits.spent() > LATE_SHARE || permits.used() - permits.reserved() > LATE_PERMITS);
  }

  /** The share of the next table that should be faulted in by now. Above 1, moving should begin. */
  double readiness(Table table) {
    return (urgency(table, sizes.estimate()) - LATE) / (READY - LATE);
  }

  @Override
  public long review(Table table, long now) {
    long used = table.permits.used();
    if (table.sequence != lastSequence || used != lastUsed) {
      lastSequence = table.sequence;
      lastUsed = used;
      quietSince = now;
    } else if (now - quietSince >= QUIET_NANOS) {
      churnFloor = 0;
    }
    if (churnFloor != 0) {
      return MaintenanceTask.TICK;
    }
    // Many threads that remove a few keys each can empty the table without ever reporting.
    return isSparse(sizes.estimate() - drift(), table.buckets())
        ? QUIET_NANOS
        : MaintenanceTask.SLEEP;
  }

  /** How far the estimate can be off. A fast path adds up to a batch of permits between reports. */
  long drift() {
    return (long) (SizeCounter.REPORT_EVERY + Permits.MAX_BATCH) * sizes.contributors();
  }

  /**
   * How far a table has come from where a rehash is due, at 0, to where writers have to wait for
   * one, at 1 or later. It is due when 7/16 of it is alive, or 5/8 of it is claimed.
   */
  private double urgency(Table table, long size) {
    double slots = table.buckets();
    Permits permits = table.permits;
    // The largest table cannot grow, and a rehash would free none of its live keys' slots.
    long kept = Math.max(permits.reserved(), isLargest(table) ? Math.min(size, capacity()) : 0);
    double due = Math.max(slots * 5 / 8, (kept + permits.limit) / 2.0);
    double clogged = (permits.used() - due) / (permits.limit - due);
    return isLargest(table)
        ? clogged
        : Math.max(clogged, (size - slots * 7 / 16) / (slots * 5 / 16));
  }
}
