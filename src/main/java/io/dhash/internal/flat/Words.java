package io.dhash.internal.flat;

import io.dhash.internal.hash.FastHash;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The encoding of a slot's word, which holds either a value or a state. Values use all 64 bits, so
 * no bit is free to tell the two apart.
 *
 * <p>Instead, a value is stored under a secret permutation, {@code (value ^ missing) * factor}, and
 * the lowest 2^24 words are reserved. Every other word is <em>plain</em>. One value in 2^40 would
 * map to a reserved word. Such a value gets an <em>alias</em>: a reserved word that stands for it
 * for as long as the map lives. So equal values always have equal words, and a CAS on the word
 * compares values. The package's overview has a diagram of the states.
 */
final class Words {
  /** The slot has never had a value. No slot returns to this state, so a late copy fails (F3). */
  static final long UNWRITTEN = 0;

  /** The slot's key has been removed. An insert of the same key can use the slot again. */
  static final long REMOVED = 1;

  /** The key has no value in this table, and never will. The next table answers for it. */
  static final long MOVED = 2;

  /**
   * The words from here up to {@link #FIRST_ALIAS} mean that the slot is frozen. Each is the mark
   * of the {@link MoveDescriptor} that holds the value.
   */
  static final long FIRST_FROZEN = 3;

  private static final int RESERVED_BITS = 24;
  private static final long FIRST_PLAIN = 1L << RESERVED_BITS;

  /** The words from here up to the first plain one are aliases. */
  static final long FIRST_ALIAS = FIRST_PLAIN / 2;

  /**
   * The steps that find the inverse of the factor modulo 2^64. Newton's method starts with three
   * correct bits, and doubles them at each step.
   */
  private static final int NEWTON_STEPS = 5;

  private final long missing;
  private final long factor;
  private final long inverse;

  /**
   * The values that have an alias, in the order of their aliases. The array is copied to add one,
   * and is published before any slot holds the new alias.
   */
  private final AtomicReference<long[]> aliased = new AtomicReference<>(new long[0]);

  Words(long missing, long secret) {
    this.missing = missing;
    this.factor = FastHash.hash(1, secret) | 1;
    long guess = factor;
    for (int i = 0; i < NEWTON_STEPS; i++) {
      guess *= 2 - factor * guess;
    }
    this.inverse = guess;
  }

  /** Whether {@link #plainValue} decodes the word. */
  static boolean isPlain(long word) {
    return Long.compareUnsigned(word, FIRST_PLAIN) >= 0;
  }

  /** 0 if the word {@link #isPlain} and 1 if not, without a branch. */
  static long isReserved(long word) {
    return ((word >>> RESERVED_BITS) - 1) >>> 63;
  }

  /** Whether the word stands for a value, as a plain word or as an alias. */
  static boolean isValue(long word) {
    return (word & -FIRST_ALIAS) != 0;
  }

  /**
   * Whether the word is {@link #UNWRITTEN} or {@link #REMOVED}, so that an insert may write the
   * slot.
   */
  static boolean isVacant(long word) {
    return (word & ~REMOVED) == 0;
  }

  static long plainValue(long word, long inverse, long missing) {
    return (word * inverse) ^ missing;
  }

  /** Applies the permutation. The result may be stored only if it {@link #isPlain}. */
  static long plainWord(long value, long factor, long missing) {
    return (value ^ missing) * factor;
  }

  long factor() {
    return factor;
  }

  long missing() {
    return missing;
  }

  long inverse() {
    return inverse;
  }

  /** The word of any value but the missing one. */
  long encode(long value) {
    long word = plainWord(value, factor, missing);
    return isPlain(word) ? word : aliasOf(value);
  }

  /** The value of a word that {@linkplain #isValue is one}. */
  long decode(long word) {
    return isPlain(word)
        ? plainValue(word, inverse, missing)
        : aliased.get()[(int) (word - FIRST_ALIAS)];
  }

  /** Returns a value's alias, which it creates if need be. Lock-free. */
  private long aliasOf(long value) {
    while (true) {
      long[] known = aliased.get();
      for (int i = 0; i < known.length; i++) {
        if (known[i] == value) {
          return FIRST_ALIAS + i;
        }
      }
      if (isPlain(FIRST_ALIAS + known.length)) {
        throw new IllegalStateException("the map has stored too many of its reserved values");
      }
      long[] more = Arrays.copyOf(known, known.length + 1);
      more[known.length] = value;
      aliased.compareAndSet(known, more);
    }
  }
}
