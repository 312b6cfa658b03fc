package io.dhash.internal.flat;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The common case of each operation, for one table with the default hash. The map calls this before
 * {@link FlatEngine}. Every method is wait-free. This object is also the root of the map: the
 * current table is the one that the engine's fast path names, so one CAS replaces both.
 *
 * <p>A <em>closed</em> fast path always falls back, which spares every lookup a test of whether a
 * fast path is available. It sends every key to the first slot, which stays in the cache, and
 * decodes whatever it finds there as {@link #FALLBACK}. This is unrelated to a closed table.
 *
 * <p>Each search has its own loop, with no call in it. Around a call, the compiler keeps the
 * caller's registers on the stack, which makes a lookup take 40% longer.
 */
final class FlatFastPath extends FastPath {
  /**
   * A search falls back when it reaches an address that is a multiple of this. So it needs no count
   * of its steps and no test for the end of the table. Long runs are left to the slow path, which
   * watches for floods.
   */
  private static final int STRETCH = 64 * Slots.BYTES;

  final Table table;
  final boolean open;

  private final Words words;
  private final long seed;

  /**
   * The hash's constants, copied to fields because an x86 instruction can take a field as its
   * operand but not a 64-bit constant.
   */
  private final long firstFactor;

  private final long secondFactor;

  /** The right shift that turns a hash into a byte offset in the table. */
  private final int shift;

  /** The address of the table's first slot. */
  private final long first;

  /**
   * The mask for {@link #STRETCH}. It is an int, because testing a long at the end of the loop
   * would cost each step five more instructions.
   */
  private final int stretchMask;

  // Copies of the constants in Words. In a closed fast path they decode every word as FALLBACK.
  private final long factor;
  private final long inverse;
  private final long missing;

  /**
   * The table's sequence number, which selects the permits to spend. If this fast path must not add
   * keys, it is a number for which no thread has permits.
   */
  private final long sequence;

  /** While slots move, the open fast path of this table. Otherwise null. */
  private final @Nullable FlatFastPath source;

  /** While slots move, the fast path of the next table. Otherwise this object. */
  private final FlatFastPath target;

  /**
   * Creates the fast path of a table whose slots are not moving. It is open if the table has the
   * default hash. It adds no keys to the largest table, where each insert must check the capacity.
   */
  FlatFastPath(Table table, Words words, FlatResizePolicy policy) {
    this(table, words, table.usesFastHash(), !policy.isLargest(table), null, null);
  }

  /**
   * Creates the fast path that replaces an open one once slots move. It is closed, since a lookup
   * must then choose between two tables. But it sends the put of a new key on to the next table.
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
    // If the missing value is FALLBACK, the caller could not tell a successful insert from a
    // failure, so this fast path must add no keys.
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

  /** The search is bounded by {@link #STRETCH} and follows no link, so it validates only once. */
  @Override
  public long get(long key, Validator validator, long stamp) {
    long value = get(key, home(key));
    return validator.validate(stamp) ? value : FALLBACK;
  }

  /**
   * Like {@link #get(long)}, given the key's {@link #home}.
   *
   * <p>The first probe stays inside the loop, and each probe has its own branch. In a table that
   * fits the cache, moving the first probe out was 17% slower, and reading a second slot without a
   * branch was 5 to 18% slower.
   */
  long get(long key, long home) {
    long slot = home;
    do {
      // Read the word before the key, the reverse of the order in which an insert writes them. Key
      // 0 matches an empty slot, and must not get the value of a key that claims it next.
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
   * Looks for at most 64 keys in their home slots only, without branching on what it finds. It
   * leaves the addresses of those slots in the context. Hashing, prefetching and answering are
   * separate loops so that the loads overlap. One loop that does all three is 44% slower.
   *
   * @return a bit for each key whose value is still to be found
   */
  long getAtHomes(FlatContext context, long[] keys, int from, int count, long[] values) {
    touchHomes(context, keys, from, count);
    long[] homes = context.homes();
    long unanswered = 0;
    for (int i = count - 1; i >= 0; i--) {
      long key = keys[from + i];
      // The loads below are unordered. That is safe for any other key, since a slot's key is set
      // once, but could give key 0 the value of a key that has just claimed an empty slot.
      if (key == Slots.EMPTY || !open) {
        return Bits.lowest(count);
      }
      long word = Slots.wordUnordered(homes[i]);
      long differs = Bits.isNonZero(Slots.keyUnordered(homes[i]) ^ key);
      values[i] = Words.plainValue(word, inverse, missing);
      unanswered = 2 * unanswered + (differs | Words.isReserved(word));
    }
    // This fence pairs with the CAS that wrote each word.
    VarHandle.acquireFence();
    return unanswered;
  }

  /** Prefetches the home slots of these keys, and leaves their addresses in the context. */
  void touchHomes(FlatContext context, long[] keys, int from, int count) {
    long[] homes = context.homes();
    for (int i = 0; i < count; i++) {
      homes[i] = home(keys[from + i]);
    }
    context.touchHomes(count);
  }

  /** Prefetches for puts of these keys, in both tables if slots are moving. */
  void prepareWrites(FlatContext context, long[] keys, int from, int count) {
    if (source != null) {
      source.touchHomes(context, keys, from, count);
    }
    target.touchHomes(context, keys, from, count);
  }

  @Override
  public long put(ThreadRecord caller, long key, long value, boolean onlyIfAbsent) {
    FlatFastPath before = source;
    if (key == Slots.EMPTY || (before != null && !before.lacks(key))) {
      return FALLBACK;
    }
    return target.putHere((FlatContext) caller, key, value, onlyIfAbsent);
  }

  /**
   * Whether the key certainly has no slot. If the table is closed, the key can then never get a
   * value in it (F5).
   */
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
    // Only the slow path takes a new batch of permits. With the batch comes a share of any rehash,
    // and that can run a user's hash.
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

  /**
   * Sets a new value, or removes the key if {@code value} is the missing one. A removal that is due
   * to be reported to the size counter is left to the slow path.
   */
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

  /** Whether a search may go on to this slot; see {@link #STRETCH}. */
  private boolean isInStretch(long nextSlot) {
    return ((int) nextSlot & stretchMask) != 0;
  }

  /**
   * The result for a key whose slot holds no plain value. Only {@code REMOVED} proves it absent.
   */
  private long absent(long word) {
    return word == Words.REMOVED ? missing : FALLBACK;
  }

  /** The result for a key that has no slot. If the table is moving, the target may have it. */
  private long miss() {
    return table.moving() == null ? missing : FALLBACK;
  }
}
