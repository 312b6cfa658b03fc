package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.Engine;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.MapStats;
import io.dhash.internal.engine.LongEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ConcurrentMap;

/** A {@link LongMap} on any engine. */
final class LongSpecimen extends LongAdapter implements Specimen {
  private final LongMap map;
  private final LongMap.Builder builder;

  LongSpecimen(Engine engine, Setup setup) {
    LongMap.Builder settings = setup.applyTo(LongMap.builder()).engine(engine);
    this(settings, settings.build());
  }

  private LongSpecimen(LongMap.Builder builder, LongMap map) {
    super(map);
    this.builder = builder;
    this.map = map;
  }

  @Override
  public Handle handle() {
    return new LongHandle(map.handle());
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void forEach(LongMap.EntryConsumer action) {
    map.forEach(action);
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public void rebuild() {
    map.rebuild();
  }

  @Override
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    map.rebuild(expectedSize, hash, threads);
  }

  @Override
  public MapStats stats() {
    return map.stats();
  }

  @Override
  public ConcurrentMap<Long, Long> asMap() {
    return map.asMap();
  }

  @Override
  public void save(Path file) throws IOException {
    map.save(file);
  }

  @Override
  public Specimen load(Path file) throws IOException {
    return new LongSpecimen(builder, builder.load(file));
  }

  @Override
  public List<Object> publicObjects() {
    LongMap.Cursor cursor = map.cursor();
    cursor.next();
    return List.of(map, map.handle(), cursor);
  }

  @Override
  public LongEngine engine() {
    return Backstage.engineOf(map);
  }

  @Override
  public void close() {
    map.close();
  }

  private static final class LongHandle extends LongAdapter implements Handle {
    private final LongMap.Handle handle;

    LongHandle(LongMap.Handle handle) {
      super(handle);
      this.handle = handle;
    }

    @Override
    public void idle() {
      handle.idle();
    }

    @Override
    public void close() {
      handle.close();
    }
  }
}
