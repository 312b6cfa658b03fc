package io.dhash.stress.subject;

import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.MapStats;
import io.dhash.internal.engine.LongEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ConcurrentMap;

/** An open map of some {@link Subject}. The methods are those of {@link LongMap}. */
public interface Specimen extends Operations, AutoCloseable {
  /** One thread's handle. */
  interface Handle extends Operations, AutoCloseable {
    void idle();

    @Override
    void close();
  }

  Handle handle();

  Controls controls();

  default long size() {
    return controls().size().getAsLong();
  }

  void forEach(LongMap.EntryConsumer action);

  default void clear() {
    controls().clear().run();
  }

  default void rebuild() {
    controls().reseed().run();
  }

  default void rebuild(long expectedSize, LongHash hash, int threads) {
    controls().rebuild().run(expectedSize, hash, threads);
  }

  default MapStats stats() {
    return controls().stats().get();
  }

  ConcurrentMap<Long, Long> asMap();

  default void save(Path file) throws IOException {
    controls().save().run(file);
  }

  /** Loads a snapshot into another map with the settings of this one. */
  Specimen load(Path file) throws IOException;

  /** What a user would hold: the map itself, a new handle, and a new cursor at its first entry. */
  List<Object> publicObjects();

  /** The engine underneath, for checks of its structure. */
  LongEngine engine();

  @Override
  default void close() {
    controls().close().run();
  }
}
