package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import java.util.stream.LongStream;

/** Gives tests in other packages the internals of a FLAT map that they need. */
public final class FlatInsider {
  private FlatInsider() {}

  /**
   * The values whose encoded words would collide with a slot's special words (a state, a move
   * descriptor's mark or an alias), or lie right next to those.
   */
  public static long[] awkwardValues(LongEngine engine) {
    Words words = ((FlatEngine) engine).words;
    return LongStream.of(
            Words.REMOVED,
            Words.MOVED,
            Words.FIRST_FROZEN,
            Words.FIRST_ALIAS - 1,
            Words.FIRST_ALIAS,
            Words.FIRST_ALIAS + 1,
            2 * Words.FIRST_ALIAS - 1,
            2 * Words.FIRST_ALIAS)
        .map(word -> Words.plainValue(word, words.inverse(), words.missing()))
        .toArray();
  }

  /** The seed of the current table. */
  public static long seed(LongEngine engine) {
    return ((FlatEngine) engine).current().shape.seed();
  }
}
