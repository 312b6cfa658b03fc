package io.dhash.internal.flat;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.reclaim.ThreadRecord;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The operations on one table with the default hash. It is also the map's root: the current table
 * is the one that the engine's fast path names, so one CAS replaces both.
 *
 * <p>A <em>closed</em> fast path sends every key to the first slot, which stays in the cache, and
 * decodes whatever it finds as {@link #FALLBACK}. That saves each lookup a test for having one.
 *
 * <p>Each search is a loop of its own, with no call in it: around a call, the compiler keeps the
 * caller's registers on the stack, which makes a lookup 40% longer.
 */
final class FlatFastPath extends FastPath {
  /**
   * A search gives up at a multiple of this many bytes. So it needs no count of its steps and no
   * test for the end of the table, and long runs go the slow path, which watches for floods.
   */
  private static final int STRETCH = 64 * Slots.BYTES;

  final Table table;
  final boolean open;

  private final Words words;
  private final long seed;

  /** Constants, but an instruction can take a field as its operand, and not a 64-bit constant. */
  private final long firstFactor;

  private final long secondFactor;

  /** Turns a hash into the offset of a byte in the table. */
  private final int shift;

  private final long first;

  /** Testing a long at the end of a loop would cost each step five more instructions. */
  private final int stretchMask;

  private final long factor;
  private final long inverse;
  private final long missing;

  /** The table's, or if this may add no key, one for which nobody has permits. */
  private final long sequence;

  /** While slots move, the open fast paths of this table and the next. Else null, and this. */
  private final @Nullable FlatFastPath source;

  private final FlatFastPath target;

  /** For a table whose slots are not moving. */
  FlatFastPath(Table table, Words words, FlatResizePolicy policy) {
    this(table, words, table.usesFastHash(), !policy.isLargest(table), null, null);
  }

  /**
   * What replaces an open fast path once slots move. It is closed, since a lookup must then choose
   * between two tables, but it sends new keys on to the next one.
   */
  FlatFastPath(FlatFastPath source, FlatFastPath target) {
    this(source.table, source.words, false, false, source, target);
  }

  private FlatFastPath(
      Table table,
      Words words,
      boolean open,
      boolean hasRoom,
      @Nullable FlatFastPath source,
      @Nullable FlatFastPath target) {
    this.table = table;
    this.open = open;
    this.words = words;
    this.seed = table.shape.seed();
    this.firstFactor = FastHash.ROOT_THREE;
    this.secondFactor = FastHash.GOLDEN_RATIO;
    this.shift = open ? Long.numberOfLeadingZeros(table.bytes() - 1) : Long.SIZE - 1;
    this.first = table.slot(0);
    this.stretchMask = open ? (int) Math.min(STRETCH, table.bytes()) - 1 : 0;
    this.factor = open ? words.factor() : 0;
    this.inverse = open ? words.inverse() : 0;
    this.missing = open ? words.missing() : FALLBACK;
    // Where the missing value is FALLBACK, a fast path could not tell that it has added a key.
    this.sequence = hasRoom && missing != FALLBACK ? table.sequence : Long.MIN_VALUE;
    this.source = source;
    this.target = target == null ? this : target;
  }

  /** The address of the slot at which the search for a key begins. */
  long home(long key) {
    return Slots.containing(
        first + (FastHash.topBits(key, seed, firstFactor, secondFactor) >>> shift));
  }

  @Override
  public long get(long key) {
    return get(key, home(key));
  }

  /** Like {@link #get(long)}, given the key's {@link #home}. */
  long get(long key, long home) {
    long slot = home;
    do {
      // The word comes first. Key 0 matches an empty slot, and must not get the value of whoever
      // claims that next.
      long word = Slots.word(slot);
      long found = Slots.key(slot);
      if (found == key) {
        return Words.isPlain(word) ? Words.plainValue(word, inverse, missing) : absent(word);
      }
      if (found == Slots.EMPTY) {
        return miss();
      }
      slot += Slots.BYTES;
    } while (isInStretch(slot));
    return FALLBACK;
  }

  /**
   * Looks for at most 64 keys in their homes alone, with no branch on what is there. It leaves the
   * homes in the context.
   *
   * @return a bit for each key whose value is still to be found
   */
  long getAtHomes(FlatContext context, long[] keys, int from, int count, long[] values) {
    long[] homes = context.homes();
    for (int i = 0; i < count; i++) {
      homes[i] = home(keys[from + i]);
    }
    context.touchHomes(count);
    long unanswered = 0;
    for (int i = count - 1; i >= 0; i--) {
      long key = keys[from + i];
      // Unordered, these loads could give key 0 the value of an empty slot's next owner.
      if (key == Slots.EMPTY || !open) {
        return Bits.lowest(count);
      }
      long word = Slots.wordUnordered(homes[i]);
      long differs = Bits.isNonZero(Slots.keyUnordered(homes[i]) ^ key);
      values[i] = Words.plainValue(word, inverse, missing);
      unanswered = 2 * unanswered + (differs | Words.isReserved(word));
    }
    VarHandle.acquireFence(); // Its partner is the CAS that wrote each word.
    return unanswered;
  }

  @Override
  public long put(ThreadRecord caller, long key, long value, boolean onlyIfAbsent) {
    FlatFastPath before = source;
    if (key == Slots.EMPTY || (before != null && !before.lacks(key))) {
      return FALLBACK;
    }
    return target.putHere((FlatContext) caller, key, value, onlyIfAbsent);
  }

  /** Whether the key has no slot. In a table that has closed, it will then never have one (F5). */
  private boolean lacks(long key) {
    long slot = home(key);
    long found;
    do {
      found = Slots.key(slot);
      slot += Slots.BYTES;
    } while (found != Slots.EMPTY && found != key && isInStretch(slot));
    return found == Slots.EMPTY;
  }

  private long putHere(FlatContext context, long key, long value, boolean onlyIfAbsent) {
    long next = Words.plainWord(value, factor, missing);
    if (!Words.isPlain(next)) {
      return FALLBACK;
    }
    long slot = home(key);
    for (long found; (found = Slots.key(slot)) != Slots.EMPTY; ) {
      if (found == key) {
        long word = Slots.word(slot);
        long before = Words.isPlain(word) ? Words.plainValue(word, inverse, missing) : FALLBACK;
        return before != FALLBACK && (onlyIfAbsent || Slots.casWord(slot, word, next))
            ? before
            : FALLBACK;
      }
      slot += Slots.BYTES;
      if (!isInStretch(slot)) {
        return FALLBACK;
      }
    }
    // A batch of permits brings a share of a rehash, which can run a user's hash. So only the slow
    // path takes them.
    boolean added =
        context.spendReportedPermit(sequence)
            && table.tryAdd(context, key, slot, /* claimed= */ false, Words.UNWRITTEN, next);
    return added ? missing : FALLBACK;
  }

  @Override
  public long update(ThreadRecord caller, long key, long expected, long value) {
    if (key == Slots.EMPTY) {
      return FALLBACK;
    }
    long slot = home(key);
    for (long found; (found = Slots.key(slot)) != key; ) {
      if (found == Slots.EMPTY) {
        return miss();
      }
      slot += Slots.BYTES;
      if (!isInStretch(slot)) {
        return FALLBACK;
      }
    }
    long word = Slots.word(slot);
    if (!Words.isPlain(word)) {
      return absent(word);
    }
    long before = Words.plainValue(word, inverse, missing);
    if (before == FALLBACK || (expected != missing && before != expected)) {
      return before;
    }
    return tryReplace((FlatContext) caller, slot, word, value) ? before : FALLBACK;
  }

  private boolean tryReplace(FlatContext context, long slot, long word, long value) {
    if (value != missing) {
      long next = Words.plainWord(value, factor, missing);
      return Words.isPlain(next) && Slots.casWord(slot, word, next);
    }
    if (!context.mayRemoveUnreported() || !Slots.casWord(slot, word, Words.REMOVED)) {
      return false;
    }
    context.countRemoval();
    return true;
  }

  private boolean isInStretch(long nextSlot) {
    return ((int) nextSlot & stretchMask) != 0;
  }

  private long absent(long word) {
    return word == Words.REMOVED ? missing : FALLBACK;
  }

  private long miss() {
    return table.moving() == null ? missing : FALLBACK;
  }
}
