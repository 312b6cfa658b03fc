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

  long size();

  void forEach(LongMap.EntryConsumer action);

  void clear();

  void rebuild();

  void rebuild(long expectedSize, LongHash hash, int threads);

  MapStats stats();

  ConcurrentMap<Long, Long> asMap();

  void save(Path file) throws IOException;

  /** Loads a snapshot into another map with the settings of this one. */
  Specimen load(Path file) throws IOException;

  /** What a user would hold: the map itself, a new handle, and a new cursor at its first entry. */
  List<Object> publicObjects();

  /** The engine underneath, for checks of its structure. */
  LongEngine engine();

  @Override
  void close();
}
