package io.dhash.internal.flat;

import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.memory.RegionFull;
import org.jspecify.annotations.Nullable;

/**
 * Lookups and writes of any key but 0, from table to table. Lock-free.
 *
 * <p>A value in a slot is the key's value, whichever table it is in, and a write is a CAS on it. A
 * writer goes on to the next table only when the key can never again have a value in this one (F5).
 */
final class Operations {
  private final Tables tables;
  private final Mover mover;
  private final Upkeep upkeep;
  private final Sizing sizing;
  private final Headcount headcount;
  private final Words words;
  private final long missing;

  Operations(
      Tables tables, Mover mover, Upkeep upkeep, Sizing sizing, Headcount headcount, Words words) {
    this.tables = tables;
    this.mover = mover;
    this.upkeep = upkeep;
    this.sizing = sizing;
    this.headcount = headcount;
    this.words = words;
    this.missing = words.missing();
  }

  /** Writes nothing to the tables. */
  long get(Prober prober, long key) {
    Table table = tables.current();
    Rehash rehash = table.moving();
    long guess = rehash == null ? missing : rehash.guess(key);
    if (guess != missing && guess != Shortcut.UNSURE) {
      return guess;
    }
    touchTarget(prober, rehash, key);
    while (true) {
      long slot = table.find(key, table.home(prober, key));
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
  private static void touchTarget(Prober prober, @Nullable Rehash rehash, long key) {
    if (rehash != null && rehash.target.usesFastHash()) {
      prober.sink = Slots.key(rehash.target.slot(rehash.target.fastHome(key)));
    }
  }

  /** The word of a slot, or if that is frozen, the word that it had. */
  private long thawedWord(long slot) {
    long word = Slots.word(slot);
    if (Words.isValue(word) || word < Words.FIRST_FROZEN) {
      return word;
    }
    Parcel parcel = mover.parcelOf(word);
    long frozen = parcel.word();
    return parcel.stillFreezes(slot) ? frozen : Words.MOVED;
  }

  long put(Prober prober, long key, long value, boolean onlyIfAbsent) {
    long next = words.encode(value);
    Table table = tables.current();
    while (true) {
      // Before the search: only one that began after the table closed has seen all of its keys.
      Rehash rehash = table.moving();
      touchTarget(prober, rehash, key);
      long slot = table.find(key, table.home(prober, key));
      long word = slot < 0 ? Words.UNWRITTEN : Slots.word(slot);
      if (Words.isValue(word)) {
        if (onlyIfAbsent || Slots.casWord(slot, word, next)) {
          return words.decode(word);
        }
      } else if (rehash != null) {
        table = leave(prober, rehash, slot);
      } else if (Words.isVacant(word) && tryAdd(prober, table, key, slot, word, next)) {
        var _ = headcount.add(prober, 0);
        if (prober.owesUpkeep()) {
          upkeep.pay(prober);
        }
        return missing;
      }
    }
  }

  long update(Prober prober, long key, long expected, long value) {
    long next = value == missing ? Words.REMOVED : words.encode(value);
    Table table = tables.current();
    while (true) {
      Rehash rehash = table.moving();
      touchTarget(prober, rehash, key);
      long slot = table.find(key, table.home(prober, key));
      long word = slot < 0 ? Words.UNWRITTEN : Slots.word(slot);
      if (Words.isValue(word)) {
        long before = words.decode(word);
        if (expected != missing && before != expected) {
          return before;
        }
        if (Slots.casWord(slot, word, next)) {
          if (next == Words.REMOVED && headcount.add(prober, -1)) {
            upkeep.afterRemovals(prober);
          }
          return before;
        }
      } else if (rehash != null) {
        upkeep.passBy(prober, rehash);
        table = leave(prober, rehash, slot);
      } else if (table.moving() == null) {
        return missing;
      }
    }
  }

  /** Makes sure that the key's slot in the source, if any, has moved. Returns the target. */
  private Table leave(Prober prober, Rehash rehash, long slot) {
    if (slot > 0) {
      mover.move(prober, rehash, slot);
    }
    return rehash.target;
  }

  /**
   * Gives an absent key a value, and returns false if the search must begin again.
   *
   * @param found what {@link Table#find} returned
   */
  private boolean tryAdd(Prober prober, Table table, long key, long found, long vacant, long next) {
    if (sizing.isLargest(table) && table.moving() == null) {
      requireRoom();
    }
    boolean claimed = found > 0;
    if (!claimed && !prober.spendPermit(table)) {
      upkeep.relieve(prober, table);
      return false;
    }
    return table.tryAdd(prober, key, claimed ? found : ~found, claimed, vacant, next);
  }

  /** Racing writers can each add one key more than the capacity, for which there is slack. */
  void requireRoom() {
    if (headcount.hasReached(sizing.capacity())) {
      throw RegionFull.INSTANCE;
    }
  }
}
