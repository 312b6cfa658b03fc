package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Walk;
import io.dhash.internal.reclaim.Slot;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Iteration: gathers a batch of keys from the current table, and then looks each one up.
 *
 * <p>A key never leaves its slot, not even when its value moves on. So a table that is current has
 * a slot for each key that has been present since before its rehash began (F6). A batch is all keys
 * of one class, the classes are disjoint, and none depends on a later table. So no key comes twice.
 *
 * <p>A walk keeps no reference to a table, since each one leads to all of its successors.
 */
final class KeyWalk implements Walk {
  private final LongEngine engine;
  private final Tables tables;
  private final Headcount headcount;
  private final KeyBatch batch = new KeyBatch();

  /** The first table that will do. One that was being emptied already lacks its target's keys. */
  private final long firstGeneration;

  private @Nullable HomeScan homes;
  private @Nullable PartScan parts;
  private long key;
  private long value;

  KeyWalk(LongEngine engine, Tables tables, Headcount headcount) {
    this.engine = engine;
    this.tables = tables;
    this.headcount = headcount;
    Table table = tables.current();
    this.firstGeneration = table.generation + (table.moving() == null ? 0 : 1);
    batch.add(Slots.EMPTY);
  }

  /** The lock is for threads that share a cursor, against its contract. */
  @Override
  public synchronized Step advance(Slot slot) {
    if (!batch.hasNext()) {
      return gather((Prober) slot) ? Step.SEARCHING : Step.END;
    }
    long candidate = batch.next();
    long found = engine.get(slot, candidate);
    if (found == engine.missingValue()) {
      return Step.SEARCHING;
    }
    key = candidate;
    value = found;
    return Step.ENTRY;
  }

  /** Does a step towards the next batch, and returns false if there is none. */
  private boolean gather(Prober prober) {
    Table table = tables.current();
    if (table.generation < firstGeneration) {
      tables.step(prober, Objects.requireNonNull(table.moving()));
      return true;
    }
    if (homes == null) {
      homes = new HomeScan(table);
    }
    if (homes.isDone()) {
      return false;
    }
    if (homes.canRead(table)) {
      homes.gather(prober, table, batch);
      return true;
    }
    if (parts == null) {
      parts = new PartScan(homes, headcount);
    }
    return parts.gather(prober, table, batch);
  }

  @Override
  public long key() {
    return key;
  }

  @Override
  public long value() {
    return value;
  }
}
