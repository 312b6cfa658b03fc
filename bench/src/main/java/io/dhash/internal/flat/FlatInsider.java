package io.dhash.internal.flat;

import org.jspecify.annotations.NullMarked;

/** What the benchmarks need of a FLAT engine and users do not. It works on the class path. */
@NullMarked
public final class FlatInsider {
  private FlatInsider() {}

  /** The seed of the current table. Every rehash takes a new one. */
  public static long seed(FlatEngine engine) {
    return engine.current().shape.seed();
  }
}
