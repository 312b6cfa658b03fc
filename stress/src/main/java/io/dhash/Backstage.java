package io.dhash;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Tuning;
import org.jspecify.annotations.NullMarked;

/** Reaches the two things that the suites need and users do not. It works on the class path. */
@NullMarked
public final class Backstage {
  private Backstage() {}

  public static void tune(MapBuilder<?> builder, Tuning tuning) {
    builder.tuning(tuning);
  }

  public static LongEngine engineOf(LongMap map) {
    return map.engine;
  }
}
