package io.dhash.internal.flat;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.hash.FastHash;

/**
 * The lookup in one table with the default hash. It is also the map's root: the current table is
 * the one that the engine's shortcut names, so one CAS replaces both.
 *
 * <p>A <em>closed</em> shortcut sends every key to the first slot, which stays in the cache, and
 * gives up unless the key happens to be there. That saves each lookup a test for having one.
 */
final class FlatShortcut extends Shortcut {
  final Table table;
  final boolean open;

  private final long seed;
  private final int shift;
  private final long offsets;
  private final long first;
  private final long last;
  private final long inverse;
  private final long missing;

  FlatShortcut(Table table, Words words, boolean open) {
    this.table = table;
    this.open = open;
    this.seed = table.shape.seed();
    this.shift = table.shape.shift() - Integer.numberOfTrailingZeros(Slots.BYTES);
    this.offsets = open ? table.shape.bytes() - Slots.BYTES : 0;
    this.first = table.slot(0);
    this.last = table.slot(-1);
    this.inverse = words.inverse();
    this.missing = words.missing();
  }

  /** The address of the slot at which the search for a key begins. */
  long home(long key) {
    return first + ((FastHash.topBits(key, seed) >>> shift) & offsets);
  }

  @Override
  public long get(long key) {
    return get(key, home(key));
  }

  /** Like {@link #get(long)}, given the key's {@link #home}. */
  long get(long key, long slot) {
    // The word comes first. Key 0 matches an empty slot, and must not get the value of whoever
    // claims that next.
    long word = Slots.word(slot);
    long found = Slots.key(slot);
    if (found == key && Words.isPlain(word)) {
      return Words.plainValue(word, inverse, missing);
    }
    return open && key != Slots.EMPTY ? probe(key, slot, found) : UNSURE;
  }

  /** A long run is left to the general lookup, which watches for floods. */
  private long probe(long key, long slot, long found) {
    for (int left = FloodWatch.SUSPICIOUS_LENGTH; found != key; found = Slots.key(slot)) {
      if (found == Slots.EMPTY) {
        return table.moving() == null ? missing : UNSURE;
      }
      if (--left == 0) {
        return UNSURE;
      }
      slot = slot == last ? first : slot + Slots.BYTES;
    }
    long word = Slots.word(slot);
    if (Words.isPlain(word)) {
      return Words.plainValue(word, inverse, missing);
    }
    return word == Words.REMOVED ? missing : UNSURE;
  }
}
