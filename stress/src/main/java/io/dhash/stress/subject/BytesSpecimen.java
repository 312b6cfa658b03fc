package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.BytesMap;
import io.dhash.Codec;
import io.dhash.LongMap;
import io.dhash.internal.engine.LongEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ConcurrentMap;

/** A {@link BytesMap} that holds longs in an {@link Encoding}. */
public final class BytesSpecimen extends BytesAdapter implements Specimen {
  /** On the module path, only what is exported can be reached. */
  private static final boolean HAS_BACKSTAGE = !BytesMap.class.getModule().isNamed();

  private final BytesMap map;
  private final BytesMap.Builder builder;
  private final Controls controls;

  static BytesSpecimen open(Setup setup) {
    BytesMap.Builder builder = setup.applyTo(BytesMap.builder());
    if (HAS_BACKSTAGE) {
      Backstage.setFingerprint(builder, Encoding::fingerprint);
    }
    return new BytesSpecimen(builder, builder.build());
  }

  private BytesSpecimen(BytesMap.Builder builder, BytesMap map) {
    super(
        map,
        new Encoding(HAS_BACKSTAGE ? Backstage.engineOf(map).allocator().region().budget() : 0));
    this.builder = builder;
    this.map = map;
    this.controls =
        new Controls(
            map::size, map::clear, map::rebuild, map::rebuild, map::stats, map::save, map::close);
  }

  /** The map itself, for what only a map of bytes can do. */
  public BytesMap map() {
    return map;
  }

  @Override
  public Controls controls() {
    return controls;
  }

  @Override
  public Handle handle() {
    return new BytesHandle(map.handle(), encoding);
  }

  @Override
  public void forEach(LongMap.EntryConsumer action) {
    map.forEach((key, value) -> action.accept(Encoding.keyOf(key), Encoding.decode(value)));
  }

  @Override
  public ConcurrentMap<Long, Long> asMap() {
    return map.asMap(Codec.longs(), Codec.of(Long.class, encoding::value, Encoding::decode));
  }

  @Override
  public Specimen load(Path file) throws IOException {
    return new BytesSpecimen(builder, builder.load(file));
  }

  @Override
  public List<Object> publicObjects() {
    BytesMap.Cursor cursor = map.cursor();
    cursor.next();
    return List.of(map, map.handle(), cursor);
  }

  @Override
  public LongEngine engine() {
    return Backstage.engineOf(map);
  }

  private static final class BytesHandle extends BytesAdapter implements Handle {
    private final BytesMap.Handle handle;

    BytesHandle(BytesMap.Handle handle, Encoding encoding) {
      super(handle, encoding);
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
