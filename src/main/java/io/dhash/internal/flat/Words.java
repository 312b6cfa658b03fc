package io.dhash.internal.flat;

import io.dhash.internal.hash.FastHash;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;

/**
 * What a slot's value word holds. Values use all 64 bits, so none is left to freeze a slot with.
 *
 * <p>Instead a value is stored under a secret permutation, and the lowest 2^24 words are set aside
 * for states. One value in 2^40 falls among those. It gets an <em>alias</em>, a word that stands
 * for it for as long as the map lives, so equal values always have equal words.
 *
 * <pre>
 * UNWRITTEN -> value &lt;-> REMOVED
 *     |          |          |
 *     |        frozen       |
 *     +------> MOVED &lt;------+
 * </pre>
 */
final class Words {
  /** Fresh memory. No slot returns to it, which is what makes a late copy fail (F3). */
  static final long UNWRITTEN = 0;

  static final long REMOVED = 1;

  /** The next table answers for this key. */
  static final long MOVED = 2;

  /**
   * From here to {@link #FIRST_ALIAS}: frozen, with the value in the {@link MoveDescriptor} so
   * marked.
   */
  static final long FIRST_FROZEN = 3;

  private static final int RESERVED_BITS = 24;
  private static final long FIRST_PLAIN = 1L << RESERVED_BITS;

  static final long FIRST_ALIAS = FIRST_PLAIN / 2;

  /** Newton's method doubles the correct bits of an inverse, and begins with three. */
  private static final int NEWTON_STEPS = 5;

  private final long missing;
  private final long factor;
  private final long inverse;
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

  static boolean isValue(long word) {
    return (word & -FIRST_ALIAS) != 0;
  }

  /** Whether the slot holds no value, and has passed none on. */
  static boolean isVacant(long word) {
    return (word & ~REMOVED) == 0;
  }

  static long plainValue(long word, long inverse, long missing) {
    return (word * inverse) ^ missing;
  }

  /** The word of a value, if that {@link #isPlain}. */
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
