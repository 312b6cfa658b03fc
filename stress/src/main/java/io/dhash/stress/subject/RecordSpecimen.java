package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.LongMap;
import io.dhash.RecordMap;
import io.dhash.internal.engine.LongEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ConcurrentMap;

/** A {@link RecordMap} that holds each long in a {@link Triple}. */
public final class RecordSpecimen extends RecordAdapter implements Specimen {
  private final RecordMap map;
  private final RecordMap.Builder builder;
  private final Controls controls;

  static RecordSpecimen open(Setup setup) {
    RecordMap.Builder builder = setup.applyTo(RecordMap.builder(Triple.LAYOUT));
    return new RecordSpecimen(builder, builder.build());
  }

  private RecordSpecimen(RecordMap.Builder builder, RecordMap map) {
    super(map, map);
    this.builder = builder;
    this.map = map;
    this.controls =
        new Controls(
            map::size, map::clear, map::rebuild, map::rebuild, map::stats, map::save, map::close);
  }

  /** The map itself, for what only a map of records can do. */
  public RecordMap map() {
    return map;
  }

  @Override
  public Controls controls() {
    return controls;
  }

  @Override
  public Handle handle() {
    return new RecordHandle(map.handle(), map);
  }

  @Override
  public void forEach(LongMap.EntryConsumer action) {
    for (RecordMap.Cursor cursor = map.cursor(); cursor.next(); ) {
      action.accept(cursor.key(), Triple.in(cursor.record()).decode());
    }
  }

  @Override
  public ConcurrentMap<Long, Long> asMap() {
    return TripleEntries.viewOf(map);
  }

  @Override
  public Specimen load(Path file) throws IOException {
    return new RecordSpecimen(builder, builder.load(file));
  }

  @Override
  public List<Object> publicObjects() {
    RecordMap.Cursor cursor = map.cursor();
    cursor.next();
    return List.of(map, map.handle(), cursor);
  }

  @Override
  public LongEngine engine() {
    return Backstage.callsOf(map).store.engine;
  }

  private static final class RecordHandle extends RecordAdapter implements Handle {
    private final RecordMap.Handle handle;

    RecordHandle(RecordMap.Handle handle, RecordMap map) {
      super(handle, map);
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
