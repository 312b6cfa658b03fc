package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/** A {@code LongMap} of any engine or a {@code BytesMap}, for tests of the memory under them. */
record AnyMap(LongConsumer put, LongPredicate has, Supplier<MapStats> stats, Runnable closer)
    implements AutoCloseable {
  /** Pass this as the budget to leave the builder's default. */
  static final long DEFAULT_BUDGET = 0;

  /** Opens each kind of map with a budget. */
  static List<Function<Long, AnyMap>> kinds() {
    List<Function<Long, AnyMap>> kinds = new ArrayList<>();
    for (Engine engine : Engine.values()) {
      kinds.add(budget -> of(limit(LongMap.builder().engine(engine), budget).build()));
    }
    kinds.add(budget -> of(limit(BytesMap.builder(), budget).build()));
    return kinds;
  }

  private static <B extends MapBuilder<B>> B limit(B builder, long budget) {
    return budget == DEFAULT_BUDGET ? builder : builder.maxBytes(budget);
  }

  static AnyMap of(LongMap map) {
    return new AnyMap(key -> map.put(key, key), key -> map.get(key) == key, map::stats, map::close);
  }

  /** Wraps a map of bytes. It puts large values, so that the map fills quickly. */
  static AnyMap of(BytesMap map) {
    return new AnyMap(
        key -> map.put(bytes(key), new byte[1000]),
        key -> map.get(bytes(key)) != null,
        map::stats,
        map::close);
  }

  private static byte[] bytes(long key) {
    return ByteBuffer.allocate(Long.BYTES).putLong(key).array();
  }

  /** Puts keys from 1 on until the map refuses one, checks some, and returns the refusal. */
  MapFullException fill() {
    long key = 1;
    try {
      for (; ; key++) {
        put.accept(key);
      }
    } catch (MapFullException full) {
      for (long earlier = 1; earlier < key; earlier += 1009) {
        assertThat(has.test(earlier)).isTrue();
      }
      return full;
    }
  }

  long committedBytes() {
    return stats.get().committedBytes();
  }

  @Override
  public void close() {
    closer.run();
  }
}
