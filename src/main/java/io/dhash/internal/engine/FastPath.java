package io.dhash.internal.engine;

import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;

/**
 * The common case of each operation, with all the fields that it needs in one object. A map calls
 * this first, and calls the {@link LongEngine}, the slow path, only if it gets {@link #FALLBACK}.
 * The caller holds a thread record, unless the method takes a stamp. No method waits for another
 * thread.
 *
 * <p>In a large table, speed depends on how many operations the processor can overlap, and so on
 * the number of instructions in each. Going through the layers of the slow path takes a third
 * longer.
 */
public abstract class FastPath {
  /**
   * The result that means that nothing was done and the slow path must answer. A user may still
   * store this number, whose key is then always served by the slow path. It is small enough to be
   * the 32-bit operand of a compare instruction.
   */
  public static final long FALLBACK = -0x7A3C_91E5;

  /** Returns a key's value, the missing value or {@link #FALLBACK}. */
  public abstract long get(long key);

  /**
   * Like {@link #get(long)}, for a caller that holds no thread record. It follows the rules of
   * {@link Validator}, and returns {@link #FALLBACK} if the stamp is no longer valid.
   */
  public abstract long get(long key, Validator validator, long stamp);

  /**
   * Returns the address of the word that holds a key's value, or 0 if it finds none, which does not
   * prove the key absent. As long as the caller holds its thread record, it can update the key by a
   * CAS on that word, provided that neither the old nor the new value is the missing one.
   */
  public long valueWord(long key) {
    return 0;
  }

  /** Does {@link LongEngine#put}, or returns {@link #FALLBACK}. */
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    return FALLBACK;
  }

  /** Does {@link LongEngine#update}, or returns {@link #FALLBACK}. */
  public long update(ThreadRecord thread, long key, long expected, long value) {
    return FALLBACK;
  }
}
