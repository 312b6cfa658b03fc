package io.dhash;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.hash.Fingerprint;
import org.jspecify.annotations.NullMarked;

/** Reaches what the suites and the experiments in bench need, on the class path. */
@NullMarked
public final class Backstage {
  private Backstage() {}

  public static void tune(MapBuilder<?> builder, Tuning tuning) {
    builder.tuning(tuning);
  }

  /** Makes a map of an engine that no builder offers. */
  public static LongMap mapOf(LongEngine engine) {
    return new LongMap(engine, new Lifetime(engine, engine, null, null));
  }

  public static LongEngine engineOf(LongMap map) {
    return map.engine;
  }

  public static LongEngine engineOf(BytesMap map) {
    return map.index.engine;
  }

  public static BytesStore storeOf(BytesMap map) {
    return map.store;
  }

  public static void setFingerprint(BytesMap.Builder builder, Fingerprint fingerprint) {
    builder.fingerprint(fingerprint);
  }
}
