package io.dhash.internal.flat;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.table.SizeCounter;
import org.jspecify.annotations.Nullable;

/**
 * The slow path for every key but 0: lookups and writes that follow a key from table to table.
 * Every operation is lock-free.
 *
 * <p>A value found in a slot is the key's current value, whichever table the slot is in, and a
 * write is a CAS on it. A writer goes on to the next table only when the key can never again have a
 * value in this one (F5).
 */
final class Operations {
  /**
   * Of the updates that must go on to the target of a rehash, one in this many helps to move it.
   */
  private static final int UPDATES_PER_CHUNK = 32;

  private final FlatEngine engine;
  private final RebuildCoordinator<Table> coordinator;
  private final SizeCounter sizes;
  private final Mover mover;
  private final Words words;
  private final long missing;

  Operations(FlatEngine engine, RebuildCoordinator<Table> coordinator, SizeCounter sizes) {
    this.engine = engine;
    this.coordinator = coordinator;
    this.sizes = sizes;
    this.mover = engine.mover;
    this.words = engine.words;
    this.missing = words.missing();
  }

  /** Looks a key up. It writes nothing to the tables, and does not help with a rehash. */
  long get(FlatContext context, long key) {
    Table table = engine.current();
    Rehash rehash = table.moving();
    long guess = rehash == null ? missing : rehash.guess(key);
    if (guess != missing && guess != FastPath.FALLBACK) {
      return guess;
    }
    touchTarget(context, rehash, key);
    while (true) {
      long slot = table.find(key, table.bucket(context, key));
      long word = slot < 0 ? Words.UNWRITTEN : thawedWord(slot);
      if (Words.isValue(word)) {
        return words.decode(word);
      }
      rehash = table.moving();
      if (rehash == null || word == Words.REMOVED) {
        return missing;
      }
      table = rehash.target;
    }
  }

  /** Starts the cache miss in the target, so that it overlaps the one in the source. */
  private static void touchTarget(FlatContext context, @Nullable Rehash rehash, long key) {
    if (rehash != null && rehash.target.usesFastHash()) {
      context.sink = Slots.key(rehash.target.slot(rehash.target.fastBucket(key)));
    }
  }

  /** The word of a slot. For a frozen slot, it is the word that the slot held before. */
  private long thawedWord(long slot) {
    long word = Slots.word(slot);
    if (Words.isValue(word) || word < Words.FIRST_FROZEN) {
      return word;
    }
    MoveDescriptor descriptor = mover.descriptorOf(word);
    long frozen = descriptor.word();
    return descriptor.stillFreezes(slot) ? frozen : Words.MOVED;
  }

  long put(FlatContext context, long key, long value, boolean onlyIfAbsent) {
    long next = words.encode(value);
    Table table = engine.current();
    while (true) {
      // Read the stage before the search. Only a search that began after the table closed is sure
      // to see every key that can still get a value in it (F5).
      Rehash rehash = table.moving();
      touchTarget(context, rehash, key);
      long slot = table.find(key, table.bucket(context, key));
      long word = slot < 0 ? Words.UNWRITTEN : Slots.word(slot);
      if (Words.isValue(word)) {
        if (onlyIfAbsent || Slots.casWord(slot, word, next)) {
          return words.decode(word);
        }
      } else if (rehash != null) {
        table = leave(context, rehash, slot);
      } else if (Words.isVacant(word) && tryAdd(context, table, key, slot, word, next)) {
        afterInsert(context, table);
        return missing;
      }
    }
  }

  long update(FlatContext context, long key, long expected, long value) {
    long next = value == missing ? Words.REMOVED : words.encode(value);
    Table table = engine.current();
    while (true) {
      Rehash rehash = table.moving();
      touchTarget(context, rehash, key);
      long slot = table.find(key, table.bucket(context, key));
      long word = slot < 0 ? Words.UNWRITTEN : Slots.word(slot);
      if (Words.isValue(word)) {
        long before = words.decode(word);
        if (expected != missing && before != expected) {
          return before;
        }
        if (Slots.casWord(slot, word, next)) {
          if (next == Words.REMOVED) {
            afterRemoval(context);
          }
          return before;
        }
      } else if (rehash != null) {
        // Updates help too, so that the rehash ends even if no more keys are added.
        if (++context.turns % UPDATES_PER_CHUNK == 0) {
          coordinator.conclude(rehash, rehash.assist(context, null));
        }
        table = leave(context, rehash, slot);
      } else if (table.moving() == null) {
        return missing;
      }
    }
  }

  /** Moves the key's slot in the source, if it has one, and returns the target. */
  private Table leave(FlatContext context, Rehash rehash, long slot) {
    if (slot > 0) {
      mover.move(context, rehash, slot);
    }
    return rehash.target;
  }

  /**
   * Gives an absent key a value. Returns false if the search must start again.
   *
   * @param found the result of {@link Table#find}
   */
  private boolean tryAdd(
      FlatContext context, Table table, long key, long found, long vacant, long next) {
    if (engine.policy.isLargest(table) && table.moving() == null) {
      engine.requireRoom();
    }
    boolean claimed = found > 0;
    if (!claimed && !context.spendPermit(table)) {
      replaceExhausted(context, table);
      return false;
    }
    return table.tryAdd(context, key, claimed ? found : ~found, claimed, vacant, next);
  }

  /**
   * Called by a writer that has found no permit left. Plans a rehash of the current table if there
   * is none, and moves a chunk of it.
   *
   * @throws RegionFull if there is no memory for the next table
   */
  private void replaceExhausted(FlatContext context, Table exhausted) {
    Table table = engine.current();
    if (table.sequence > exhausted.sequence) {
      return;
    }
    if (!coordinator.ensurePlan(table)) {
      throw RegionFull.INSTANCE;
    }
    if (table.rebuild() instanceof Rehash rehash) {
      coordinator.conclude(rehash, rehash.advance(context, 1));
    }
  }

  /** A writer reports to the coordinator once for each batch of permits that it takes. */
  private void afterInsert(FlatContext context, Table table) {
    var _ = sizes.report(context);
    if (context.takeUnreportedPermits()) {
      coordinator.afterWrites(context, table.permits.batch);
    }
  }

  private void afterRemoval(FlatContext context) {
    context.countRemoval();
    if (sizes.report(context)) {
      coordinator.afterWrites(context, 0);
    }
  }
}
