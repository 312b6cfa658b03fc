package io.dhash;

import io.dhash.internal.map.MapAccess;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;

/** A {@code LongMap} or a {@code BytesMap} of numbers, for tests of what they have in common. */
record TestMap(
    Calls plain,
    Supplier<Calls> handles,
    Supplier<MapStats> statistics,
    Runnable rebuilder,
    Runnable closer,
    MapAccess access)
    implements AutoCloseable {
  static final String KINDS = "io.dhash.TestMap#kinds";

  /** The operations of a map or a handle. An absent key has {@link MapFixture#MISSING}. */
  interface Calls {
    long get(long key);

    void put(long key, long value);

    void remove(long key);
  }

  /** Opens maps of one type and engine. */
  interface Kind {
    TestMap open(Consumer<MapBuilder<?>> settings);
  }

  static Stream<Named<Kind>> kinds() {
    Stream<Named<Kind>> longs =
        Arrays.stream(Engine.values())
            .map(engine -> Named.of(engine.name(), settings -> openLongs(engine, settings)));
    return Stream.concat(longs, Stream.of(Named.of("BytesMap", TestMap::openBytes)));
  }

  private static TestMap openLongs(Engine engine, Consumer<MapBuilder<?>> settings) {
    LongMap.Builder builder = LongMap.builder().engine(engine);
    settings.accept(builder);
    LongMap map = builder.build();
    return new TestMap(
        new Longs(map),
        () -> new Longs(map.handle()),
        map::stats,
        map::rebuild,
        map::close,
        map.calls.access);
  }

  private static TestMap openBytes(Consumer<MapBuilder<?>> settings) {
    BytesMap.Builder builder = BytesMap.builder();
    settings.accept(builder);
    BytesMap map = builder.build();
    return new TestMap(
        new Bytes(map),
        () -> new Bytes(map.handle()),
        map::stats,
        map::rebuild,
        map::close,
        map.calls.access);
  }

  Calls handle() {
    return handles.get();
  }

  MapStats stats() {
    return statistics.get();
  }

  void rebuild() {
    rebuilder.run();
  }

  /** Stops a thread inside a call. The hash of the map must be {@link StoppedCall#HASH}. */
  StoppedCall stopACall() {
    plain.put(Long.MAX_VALUE, 1);
    return plain instanceof Bytes(BytesOperations map)
        ? StoppedCall.in(map, BytesFixture.key(Long.MAX_VALUE), "sleepy")
        : StoppedCall.in(((Longs) plain).map(), "sleepy");
  }

  /** The public API cannot tell this, since a closed map has no statistics. */
  boolean hasFreedItsMemory() {
    return access.engine.reclaimer().hasFreedRegion();
  }

  @Override
  public void close() {
    closer.run();
  }

  private record Longs(LongOperations map) implements Calls {
    @Override
    public long get(long key) {
      return map.get(key);
    }

    @Override
    public void put(long key, long value) {
      map.put(key, value);
    }

    @Override
    public void remove(long key) {
      map.remove(key);
    }
  }

  /** A value is the number and its complement, so that a torn one shows. */
  private record Bytes(BytesOperations map) implements Calls {
    @Override
    public long get(long key) {
      byte[] bytes = map.get(BytesFixture.key(key));
      if (bytes == null) {
        return MapFixture.MISSING;
      }
      long value = ByteBuffer.wrap(bytes).getLong();
      BytesFixture.assertSameBytes(bytes, encode(value));
      return value;
    }

    @Override
    public void put(long key, long value) {
      map.put(BytesFixture.key(key), encode(value));
    }

    @Override
    public void remove(long key) {
      map.remove(BytesFixture.key(key));
    }

    private static byte[] encode(long value) {
      return ByteBuffer.allocate(2 * Long.BYTES).putLong(value).putLong(~value).array();
    }
  }
}
