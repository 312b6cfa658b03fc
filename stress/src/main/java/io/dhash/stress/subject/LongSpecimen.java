package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.internal.engine.LongEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.function.UnaryOperator;

/** A {@link LongMap} on any engine. */
final class LongSpecimen extends LongAdapter implements Specimen {
  private final LongMap map;
  private final LongMap.Builder builder;
  private final Controls controls;
  private final UnaryOperator<LongHash> allowedHash;

  static LongSpecimen open(Subject subject, Setup setup) {
    LongMap.Builder builder = setup.applyTo(LongMap.builder()).engine(subject.engine());
    LongHash first = setup.hash();
    return new LongSpecimen(
        builder, builder.build(), subject.changesItsHash() ? hash -> hash : _ -> first);
  }

  private LongSpecimen(LongMap.Builder builder, LongMap map, UnaryOperator<LongHash> allowedHash) {
    super(map);
    this.builder = builder;
    this.map = map;
    this.allowedHash = allowedHash;
    Controls.Rebuilder rebuild =
        (size, hash, threads) -> map.rebuild(size, allowedHash.apply(hash), threads);
    this.controls =
        new Controls(
            map::size, map::clear, map::rebuild, rebuild, map::stats, map::save, map::close);
  }

  @Override
  public Controls controls() {
    return controls;
  }

  @Override
  public Handle handle() {
    return new LongHandle(map.handle());
  }

  @Override
  public void forEach(LongMap.EntryConsumer action) {
    map.forEach(action);
  }

  @Override
  public ConcurrentMap<Long, Long> asMap() {
    return map.asMap();
  }

  @Override
  public Specimen load(Path file) throws IOException {
    return new LongSpecimen(builder, builder.load(file), allowedHash);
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
