package io.dhash;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.map.Lifetime;
import io.dhash.internal.map.LongCalls;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.map.RecordCalls;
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
    return new LongMap(
        new LongCalls(
            new MapAccess(
                engine, new Lifetime(engine, engine, null, null), MapFullException::new)));
  }

  public static LongEngine engineOf(LongMap map) {
    return map.engine;
  }

  public static LongEngine engineOf(BytesMap map) {
    return map.calls.access.engine;
  }

  public static BytesStore storeOf(BytesMap map) {
    return map.calls.store;
  }

  public static RecordCalls callsOf(RecordOperations mapOrHandle) {
    return mapOrHandle.calls;
  }

  public static void setFingerprint(BytesMap.Builder builder, Fingerprint fingerprint) {
    builder.fingerprint(fingerprint);
  }
}
