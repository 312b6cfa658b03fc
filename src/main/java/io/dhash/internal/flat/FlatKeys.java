package io.dhash.internal.flat;

import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Lists the keys of a flat table for one walk.
 *
 * <p>A key never leaves its slot, not even when its value moves on. So a table that is current has
 * a slot for each key that has been present since before its rehash began (F6). Only a table that
 * was being emptied when the walk began lacks some: those that were added to its target.
 *
 * <p>This keeps no reference to a table, since each one leads to all of its successors.
 */
final class FlatKeys implements KeySource {
  /** About a microsecond of scanning. */
  private static final int SLOTS_PER_STEP = 256;

  private final FlatEngine engine;

  /** The sequence number of the first table that has all the keys. */
  private final long firstComplete;

  FlatKeys(FlatEngine engine) {
    Table table = engine.current();
    this.engine = engine;
    this.firstComplete = table.sequence + (table.moving() == null ? 0 : 1);
  }

  @Override
  public Scan scan() {
    return new SlotScan();
  }

  @Override
  public @Nullable TableShape prepareRanges(ThreadRecord thread) {
    Table table = engine.current();
    return isCompleteElseStep(thread, table) ? table.shape : null;
  }

  /**
   * The keys of some homes lie before the first empty slot beyond those homes. Key 0 has no slot
   * and no hash. A scan lists it first, so if it is present throughout, the walk has begun with it.
   */
  @Override
  public boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys) {
    Table table = engine.current();
    if (!table.shape.hashesLike(order) || !table.strays.isEmpty()) {
      return false;
    }

    long start = table.bucketOfHash(first);
    long end = table.bucketOfHash(last) + 1;
    for (long index = start; index < start + table.buckets(); index++) {
      if (!list(table.slot(index), keys) && index >= end) {
        break;
      }
    }
    return true;
  }

  /** Lists the slot's key if it may be present, and returns false if the slot is empty. */
  private static boolean list(long slot, LongConsumer keys) {
    long key = Slots.key(slot);
    if (key != Slots.EMPTY && !Words.isVacant(Slots.word(slot))) {
      keys.accept(key);
    }
    return key != Slots.EMPTY;
  }

  /** Returns true if the table has all the keys, and otherwise helps to replace it. */
  private boolean isCompleteElseStep(ThreadRecord thread, Table table) {
    if (table.sequence >= firstComplete) {
      return true;
    }
    engine.coordinator().step((ThreadContext) thread, Objects.requireNonNull(table.moving()));
    return false;
  }

  /** Reads the slots of the current table in order, and begins again if that is replaced. */
  private final class SlotScan implements Scan {
    private long sequence = -1;
    private long index;

    @Override
    public boolean advance(ThreadRecord thread, LongConsumer keys) {
      Table table = engine.current();
      long end = index + SLOTS_PER_STEP;
      if (sequence != table.sequence) {
        // A scan that has lost one table takes the next in one step, so as not to lose that too.
        end = sequence >= firstComplete ? table.buckets() : SLOTS_PER_STEP;
        sequence = table.sequence;
        index = 0;
        keys.accept(Slots.EMPTY);
      }
      for (; index < Math.min(end, table.buckets()); index++) {
        list(table.slot(index), keys);
      }
      return index < table.buckets() || !isCompleteElseStep(thread, table);
    }
  }
}
