package io.dhash.bench.paper;

import io.dhash.Backstage;
import io.dhash.Engine;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Layout;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.dhash.DhashInsider;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.memory.Budget;

/**
 * A {@link LongMap} that starts no rebuild of its own, used through handles. Only the two DHASH
 * engines, which are attacked, give their layout and the length of a chain.
 */
record MapDictionary(LongMap map, LongHash function) implements Dictionary {
  static MapDictionary open(Engine engine, Layout layout) {
    LongMap.Builder builder =
        LongMap.builder().engine(engine).hash(layout.function()).seed(layout.seed());
    Backstage.tune(builder, manual(layout));
    return new MapDictionary(builder.build(), layout.function());
  }

  /** It has Jenkins' hash, as the experiments of its paper do. */
  static MapDictionary withGracePerNode(Layout layout) {
    Settings settings =
        new Settings(
            Session.MISSING,
            0,
            Budget.ofMachine(),
            Hasher.JENKINS,
            layout.seed(),
            manual(layout),
            null);
    return new MapDictionary(
        Backstage.mapOf(DhashInsider.withGracePerNode(settings)), LongHash.JENKINS);
  }

  private static Tuning manual(Layout layout) {
    return new Tuning((int) layout.buckets(), Tuning.DEFAULT.batch(), false);
  }

  @Override
  public Session session() {
    return new Calls(map.handle());
  }

  @Override
  public Layout layout() {
    return DhashInsider.layout((DhashEngine) Backstage.engineOf(map), function);
  }

  @Override
  public int chainLength(long key) {
    return DhashInsider.chainLength((DhashEngine) Backstage.engineOf(map), key);
  }

  /** A map is told the entries to expect, and gives 3 of them 4 buckets. */
  @Override
  public void rebuild(long buckets, int movers) {
    map.rebuild(buckets * 3 / 4, function, movers);
  }

  @Override
  public void close() {
    map.close();
  }

  private record Calls(LongMap.Handle handle) implements Session {
    @Override
    public long get(long key) {
      return handle.get(key);
    }

    @Override
    public boolean compareAndSet(long key, long expected, long value) {
      if (value == MISSING) {
        return expected == MISSING ? !handle.containsKey(key) : handle.remove(key, expected);
      }
      return expected == MISSING
          ? handle.putIfAbsent(key, value) == MISSING
          : handle.replace(key, expected, value);
    }

    @Override
    public void close() {
      handle.close();
    }
  }
}
