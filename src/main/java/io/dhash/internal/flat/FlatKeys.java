package io.dhash.internal.flat;

import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Lists the keys of a FLAT map for one iteration.
 *
 * <p>A key never leaves its slot, even when its value moves on. So the current table has a slot for
 * each key that has been present since before that table's rehash began (F6). Only a table that was
 * already moving when the iteration began can lack some keys, namely those that were added to its
 * target. The iteration first helps to finish that rehash.
 *
 * <p>This class keeps no reference to a table, because that would keep the Java objects of all
 * later tables alive too.
 */
final class FlatKeys implements KeySource {
  /** About a microsecond of scanning. */
  private static final int SLOTS_PER_STEP = 256;

  private final FlatEngine engine;

  /** The sequence number of the first table that has every key that was present at the start. */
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
   * The keys whose homes are in a range lie between its start and the first empty slot after its
   * end. Key 0 has no slot and no hash, so no range lists it. But a scan lists it first, so if it
   * is present throughout, the iteration has already given it as its first key.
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

  /**
   * Returns true if the table has all the keys. Otherwise it takes a step of the table's rehash.
   */
  private boolean isCompleteElseStep(ThreadRecord thread, Table table) {
    if (table.sequence >= firstComplete) {
      return true;
    }
    engine.coordinator().step((ThreadContext) thread, Objects.requireNonNull(table.moving()));
    return false;
  }

  /** Reads the slots of the current table in order, and starts again if that table is replaced. */
  private final class SlotScan implements Scan {
    private long sequence = -1;
    private long index;

    @Override
    public boolean advance(ThreadRecord thread, LongConsumer keys) {
      Table table = engine.current();
      long end = index + SLOTS_PER_STEP;
      if (sequence != table.sequence) {
        // A scan that had to start again reads the whole new table in one step. Otherwise frequent
        // rehashes could keep it from ever ending.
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
