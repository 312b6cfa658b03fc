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

/**
 * Decides how many slots a map should have, and when its table is due for a rehash. A table doubles
 * when 7/16 of its slots are alive, and shrinks when fewer than 1/16 are. It is also rehashed, or
 * <em>purged</em>, when removed keys have used up too many slots. Growing fourfold instead of
 * doubling did not fill a map measurably faster.
 */
final class FlatResizePolicy implements ResizePolicy<Table> {
  /** The smallest table in which a rehash can leave room for a key. */
  private static final long MIN_SLOTS = 4;

  /** Only the top 32 bits of a hash are well mixed, so more slots would not be used evenly. */
  private static final long MAX_SLOTS = 1L << 32;

  /**
   * The largest factor by which one rehash shrinks a table. Writers move a share of the source for
   * each batch of the target's permits, and a smaller target would make those shares too large.
   */
  private static final int MAX_SHRINKAGE = 16;

  /**
   * The limit of {@link #churnFloor}, as a multiple of the smallest table. With the default tuning
   * that is 256 KiB, which spreads the cost of a purge over ten thousand new keys.
   */
  private static final int MAX_CHURN_FACTOR = 32;

  /** Below this {@link #urgency}, writers leave the next table to maintenance. */
  private static final double LATE = 0.15;

  /** By this urgency, the next table must be faulted in, and the moving begins. */
  private static final double READY = 0.75;

  /**
   * Writers leave the freeing of the previous table to maintenance until they have spent this
   * fraction of the current table's permits. The largest table needs that memory for its successor
   * by the time half are spent.
   */
  private static final double LATE_SHARE = 0.25;

  /**
   * The same limit as a number of permits, for a large table: some tens of milliseconds of inserts.
   */
  private static final long LATE_PERMITS = 1 << 18;

  /** How many keys a writer adds after a flood is suspected, before it investigates that itself. */
  private static final int INSERTS_BEFORE_ANSWERING = 1024;

  /** A table that has had no new key for this long no longer needs the {@link #churnFloor}. */
  private static final long QUIET_NANOS = 500_000_000;

  private final SizeCounter sizes;
  private final RetiredBlocks oldTables;
  private final boolean automatic;
  // The smallest and the largest number of slots, given the tuning and the budget.
  private final long min;
  private final long max;

  /** The number of slots for the expected size. The table does not shrink below it. */
  private volatile long floor;

  /**
   * A second lower limit on the slots, which applies while keys keep being added and removed. A
   * small table would otherwise be purged very often, and each purge is mostly fixed overhead.
   */
  private volatile long churnFloor;

  // The table and its used permits at the last review, and since when they have been unchanged.
  // Only maintenance uses these.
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

  /**
   * The capacity is 11/16 of the largest table. Permits run out at 13/16, which leaves an eighth of
   * the slots for the new keys between two purges.
   */
  @Override
  public long capacity() {
    return max * 11 / 16;
  }

  /**
   * A little more than {@link #capacity}, so that the snapshot of a full map can be loaded. Writers
   * that race can each add a key too many, and a save can see both a key that was then removed and
   * the key that took its place.
   */
  long loadCapacity() {
    return max * 23 / 32;
  }

  /** The smallest {@code maxBytes} with which the map would hold more entries. */
  long nextBudget() {
    return 2 * (2 * max) * Slots.BYTES;
  }

  /** The nearest size to {@code wanted} that one rehash can reach from a table of {@code slots}. */
  private static long reachable(long wanted, long slots) {
    return Math.max(wanted, slots / MAX_SHRINKAGE);
  }

  /** Whether a table into which this many entries are copied has permits left for new keys. */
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

  /**
   * The smallest table that holds {@code size} entries at a load of 7/16, within the limits. Half
   * as many slots would make lookups 9% slower, and twice as many would gain at most 5%.
   */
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

  /**
   * Every rehash takes a new seed. Under the same seed, keys that arrive in the order of one table
   * would pile up in long runs in a smaller one.
   */
  @Override
  public boolean reseedsAlways() {
    return true;
  }

  /** As a side effect, a purge raises the {@link #churnFloor}, so that a small table doubles. */
  @Override
  public long nextSize(Table table, long size) {
    long slots = table.buckets();
    if (automatic && due(table, size) == Cause.PURGE) {
      // A benign race with the store in review: either value only affects the size of a table.
      churnFloor = Math.min(2 * slots, Math.min(max, MAX_CHURN_FACTOR * min));
    }
    // A shrink leaves room for twice the entries. The new table is then far from both thresholds,
    // so a map whose size hovers around one of them does not resize back and forth.
    long wanted =
        isSparse(size, slots)
            ? reachable(fitting(2 * size), slots)
            : Math.max(slots, fitting(size));
    return Math.max(wanted, Math.max(floor, churnFloor));
  }

  private boolean isSparse(long size, long slots) {
    return size < slots / 16 && slots > Math.max(floor, churnFloor);
  }

  /**
   * This avoids a {@code switch} on the enum. That would make a writer initialize a synthetic
   * class, perhaps with no stack left, and a class whose initializer has failed can never be used.
   */
  @Override
  public boolean isOverdue(Duty duty, Table table, ThreadContext writer) {
    Rebuild rebuild = table.rebuild();
    Cause cause = rebuild == null ? null : rebuild.cause();
    Permits permits = table.permits;
    if (duty == Duty.ANSWER_FLOOD) {
      return cause == Cause.FLOOD || writer.insertsSinceSuspicion > INSERTS_BEFORE_ANSWERING;
    }
    if (duty == Duty.SHRINK) {
      // A shrink is planned already, or the table has lost half of the keys that it had when it
      // became sparse, or the old tables that wait to be freed are larger than the current one.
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

  /**
   * The fraction of the next table that should be faulted in by now. Above 1, moving should begin.
   */
  double readiness(Table table) {
    return (urgency(table, sizes.estimate()) - LATE) / (READY - LATE);
  }

  /** Drops the {@link #churnFloor} once no key has been added for a while. */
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
    // Many threads that remove a few keys each can empty the table without any of them reporting.
    // So keep looking if the estimate's error could hide a sparse table.
    return isSparse(sizes.estimate() - drift(), table.buckets())
        ? QUIET_NANOS
        : MaintenanceTask.SLEEP;
  }

  /**
   * How far the size estimate can be off. Each thread record can have its usual unreported count,
   * and a batch of inserts on the fast path besides.
   */
  long drift() {
    return (long) (SizeCounter.REPORT_EVERY + Permits.MAX_BATCH) * sizes.contributors();
  }

  /**
   * How urgent a rehash is. It is 0 when the rehash becomes due, and reaches 1 no later than the
   * permits run out and writers must finish the rehash before they can insert. A rehash is due when
   * 7/16 of the slots are alive, or when 5/8 are claimed. A table that began fuller is due later,
   * halfway from there to its last permit.
   */
  private double urgency(Table table, long size) {
    double slots = table.buckets();
    Permits permits = table.permits;
    // The largest table cannot grow, and a purge would not free the slots of its live keys.
    long kept = Math.max(permits.reserved(), isLargest(table) ? Math.min(size, capacity()) : 0);
    double due = Math.max(slots * 5 / 8, (kept + permits.limit) / 2.0);
    double clogged = (permits.used() - due) / (permits.limit - due);
    return isLargest(table)
        ? clogged
        : Math.max(clogged, (size - slots * 7 / 16) / (slots * 5 / 16));
  }
}
