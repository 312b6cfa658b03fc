package io.dhash;

import java.util.Arrays;
import java.util.stream.Stream;

/** An engine, on the system's best kind of memory or on the portable fallback. */
record Variant(Engine engine, boolean portable) {
  static final String ENGINES = "io.dhash.Variant#engines";
  static final String ENGINES_AND_FALLBACK = "io.dhash.Variant#enginesAndFallback";

  boolean changesItsHash() {
    return engine != Engine.RELATIVISTIC;
  }

  /** A hash to rebuild with, for a map that has the default one: another, if the engine allows. */
  LongHash newHash(LongHash other) {
    return changesItsHash() ? other : LongHash.FAST;
  }

  static Stream<Variant> engines() {
    return Arrays.stream(Engine.values()).map(engine -> new Variant(engine, false));
  }

  static Stream<Variant> enginesAndFallback() {
    return engines().flatMap(best -> Stream.of(best, new Variant(best.engine, true)));
  }
}
