package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.dhash.BucketKind;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.map.NativeWrites;
import io.dhash.internal.map.RecordCalls;
import io.dhash.internal.map.RecordCursor;
import io.dhash.internal.map.SnapshotLoader;
import io.dhash.internal.map.SnapshotSaver;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.records.RecordStore;
import io.dhash.internal.schema.RecordType;
import io.dhash.internal.schema.Schema;
import io.dhash.internal.schema.SchemaFormat;
import io.dhash.internal.view.MapView;
import io.dhash.internal.view.RecordEntries;
import java.io.IOException;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentMap;

/**
 * A concurrent map from {@code long} to a struct in native memory. The struct lives in the table's
 * node, so a lookup takes no more cache misses than one in a {@link LongMap}.
 *
 * {@snippet :
 * StructLayout order =
 *     MemoryLayout.structLayout(JAVA_LONG.withName("price"), JAVA_LONG.withName("quantity"));
 * try (RecordMap orders = RecordMap.builder(order).build()) {
 *   MemorySegment one = Arena.ofAuto().allocate(order);
 *   orders.put(42, one);
 *   orders.update(42, copy -> {              // both fields at once
 *     copy.set(JAVA_LONG, 0, 10_050);
 *     copy.set(JAVA_LONG, 8, 300);
 *   });
 *   RecordMap.Field quantity = orders.field("quantity");
 *   long left = orders.addLong(42, quantity, -100, 0);
 * }
 * }
 *
 * <p>{@link #builder(Class)} and {@link #asMap} do the same for a Java {@code record}, without
 * segments. Threads, closing, rebuilds and iteration are as in {@link LongMap}.
 */
public final class RecordMap extends RecordOperations implements AutoCloseable {
  /** The size of the largest record: 1 KiB. */
  public static final int MAX_RECORD_BYTES = Schema.MAX_BYTES;

  private final MapAccess access;

  private RecordMap(RecordCalls calls) {
    super(calls);
    this.access = calls.access;
  }

  /**
   * {@return a builder of maps whose records have this layout}
   *
   * @param layout any nesting of structs, unions, arrays, numbers and padding
   * @throws IllegalArgumentException if it does not have 1 to {@link #MAX_RECORD_BYTES} bytes, is
   *     aligned to more than 4,096, holds an address, or has two fields of one name
   */
  public static Builder builder(MemoryLayout layout) {
    return new Builder(layout, Schema.of(notNull("layout", layout)));
  }

  /**
   * Like {@code builder(layoutOf(type))}, and also remembers the names of enum constants. So a
   * snapshot is refused if constants have since been renamed, removed or reordered.
   */
  public static Builder builder(Class<? extends Record> type) {
    RecordType<?> struct = new RecordType<>(notNull("type", type));
    return new Builder(struct.layout, struct.schema);
  }

  /**
   * Returns the struct of a Java {@code record}. It has a little-endian field for each component,
   * in their order, and aligned as a C compiler would. An enum is its ordinal, as an int.
   *
   * @throws IllegalArgumentException if a component is neither a primitive nor an enum, or the
   *     class's module hides it
   */
  public static StructLayout layoutOf(Class<? extends Record> type) {
    return new RecordType<>(notNull("type", type)).layout;
  }

  /** {@return the layout of the records} */
  public MemoryLayout layout() {
    access.checkOpen();
    return calls.layout;
  }

  /**
   * Finds a field, for the operations on one field. Do this once, and keep the result.
   *
   * @param name a member's name, or a path such as {@code bids[2].price}
   * @throws IllegalArgumentException if the layout has no such number
   */
  public Field field(String name) {
    access.checkOpen();
    return new Field(calls.store.schema, notNull("name", name));
  }

  /** {@return a new handle, which belongs to the first thread that uses it} */
  public Handle handle() {
    return new Handle(calls.forNewHandle());
  }

  /** {@return the number of entries, as {@link LongMap#size} counts them} */
  public long size() {
    return calls.size();
  }

  /** {@return whether {@link #size} is 0} */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Calls {@code action} with each key and its {@link Cursor#record}. It may change the map. */
  public void forEach(EntryConsumer action) {
    calls.checks.present("action", action);
    for (RecordCursor cursor = calls.cursor(); cursor.next(); ) {
      action.accept(cursor.key(), cursor.record());
    }
  }

  /** {@return a cursor that stands before the first entry} */
  public Cursor cursor() {
    return new Cursor(this, calls.cursor());
  }

  /** Removes every key that is present throughout the call, one by one. */
  public void clear() {
    calls.clear();
  }

  /** As {@link LongMap#rebuild()}. No record is copied. */
  public void rebuild() {
    access.reseed();
  }

  /** As {@link LongMap#rebuild(long, LongHash, int)}. */
  public void rebuild(long expectedSize, LongHash hash, int threads) {
    access.checkOpen();
    access.rebuild(expectedSize, MapBuilder.hasherOf(notNull("hash", hash)), threads);
  }

  /** {@return the map's figures as of now} */
  public MapStats stats() {
    return new MapStats(access.statistics());
  }

  /**
   * Returns a live view that converts between structs and objects, and permits no nulls.
   *
   * @throws IllegalArgumentException unless the map's fields are those of {@link #layoutOf}
   */
  public <R extends Record> ConcurrentMap<Long, R> asMap(Class<R> type) {
    access.checkOpen();
    return new MapView<>(new RecordEntries<>(calls, new RecordType<>(notNull("type", type))));
  }

  /** As {@link LongMap#save}. The snapshot holds the layout too. */
  public void save(Path file) throws IOException {
    access.checkOpen();
    SnapshotSaver.save(calls, notNull("file", file));
  }

  /**
   * As {@link LongMap#nativeAddress}. C code reads records with {@code dhash_get_record}, and
   * cannot write them.
   */
  public long nativeAddress() {
    access.checkOpen();
    return access.share(NativeWrites.to(calls, MapFullException.class));
  }

  /** As {@link LongMap#close}. */
  @Override
  public void close() {
    access.lifetime.end();
  }

  /** {@return the size and the memory of the map, and none of its entries} */
  @Override
  public String toString() {
    return "RecordMap[" + access.describe(access.engine.size()) + "]";
  }

  /** Receives the entries of a map. */
  @FunctionalInterface
  public interface EntryConsumer {
    /** Receives one entry. */
    void accept(long key, MemorySegment record);
  }

  /**
   * One number in a record. It is immutable, and serves every map whose layout has equal fields.
   */
  public static final class Field {
    final io.dhash.internal.schema.Field field;
    private final int index;

    private Field(Schema schema, String name) {
      this.field = schema.field(name);
      this.index = schema.fields().indexOf(field);
    }

    @SuppressWarnings("ReferenceEquality") // It is the common case, and saves comparing names.
    boolean belongsTo(Schema schema) {
      var other = index < schema.fields().size() ? schema.fields().get(index) : null;
      return other == field || (other != null && field.canRead(other));
    }

    /** {@return the name by which the field was found} */
    public String name() {
      return field.name();
    }

    /** {@return where the field lies in a segment that holds a record} */
    public long offset() {
      return field.offset();
    }

    @Override
    public String toString() {
      return "RecordMap.Field[" + field + "]";
    }
  }

  /** One thread's fast path for writes, under the rules of {@link LongMap.Handle}. */
  public static final class Handle extends RecordOperations implements AutoCloseable {
    private Handle(RecordCalls calls) {
      super(calls);
    }

    /** As {@link LongMap.Handle#idle}. No program needs this. */
    public void idle() {
      calls.access.registration().idle();
    }

    /** Makes every later call of this handle throw. It never throws, and the map stays open. */
    @Override
    public void close() {
      calls.access.registration().close();
    }

    @Override
    public String toString() {
      return "RecordMap.Handle[" + calls.access.registration() + "]";
    }
  }

  /** A position among the entries of a map, for one thread at a time. It needs no closing. */
  public static final class Cursor {
    private final RecordMap map;
    private final RecordCursor cursor;

    private Cursor(RecordMap map, RecordCursor cursor) {
      this.map = map;
      this.cursor = cursor;
    }

    /** Moves to the next entry and copies it. Returns false if there is none. */
    public boolean next() {
      return cursor.next();
    }

    /** {@return the key of the entry that {@link #next} moved to} */
    public long key() {
      return cursor.key();
    }

    /** {@return a read-only copy of that entry's record, which the next step overwrites} */
    public MemorySegment record() {
      return cursor.record();
    }

    /** {@return which map this goes through, and nothing of the entry} */
    @Override
    public String toString() {
      return "RecordMap.Cursor[over " + map + "]";
    }
  }

  /** The settings of a map. A builder can build any number of maps. */
  public static final class Builder extends MapBuilder<Builder> {
    private final MemoryLayout layout;
    private final Schema schema;

    private Builder(MemoryLayout layout, Schema schema) {
      var _ = SchemaFormat.encode(schema); // Refuse now what a snapshot could not hold.
      this.layout = layout;
      this.schema = schema;
    }

    @Override
    Builder self() {
      return this;
    }

    @Override
    Schema schema() {
      return schema;
    }

    @Override
    BucketKind lockFreeBuckets() {
      return BucketKind.withPayload(schema.words());
    }

    /**
     * Returns an empty map.
     *
     * @throws IllegalArgumentException if the engine is not {@link Engine#DHASH}, or the expected
     *     size does not fit in {@code maxBytes}
     * @throws MapFullException if the machine refuses the first table
     * @throws IllegalCallerException if the JVM denies native access; it names the flag to add
     */
    public RecordMap build() {
      return finish(open(0));
    }

    /**
     * Returns a map with these settings and the entries of a snapshot that {@link RecordMap#save}
     * wrote. It throws what {@link #build} throws, and leaves no map behind if it does.
     *
     * @throws IOException if the file is unreadable, damaged, foreign or of a newer format, or has
     *     another layout; the message then names the first field that differs
     * @throws MapFullException if the entries do not fit in {@code maxBytes}
     */
    public RecordMap load(Path file) throws IOException {
      return finish(SnapshotLoader.loadRecords(notNull("file", file), schema, this::open));
    }

    /** {@return the settings, without the seed} */
    @Override
    public String toString() {
      return "RecordMap.Builder[recordBytes=" + schema.bytes() + ", " + describe() + "]";
    }

    private RecordCalls open(long entries) {
      if (engine() != Engine.DHASH) {
        throw new IllegalArgumentException(
            "engine must be DHASH for a RecordMap, but is " + engine());
      }
      DhashEngine engine = (DhashEngine) openEngine(RecordStore.ABSENT, entries);
      RecordStore store;
      try {
        store = new RecordStore(engine, schema);
      } catch (RegionFull full) {
        engine.close();
        throw noRoomFor("an empty map");
      }
      return new RecordCalls(start(engine, engine, null), store, layout);
    }

    private RecordMap finish(RecordCalls map) {
      makeReady(map.access);
      return new RecordMap(map);
    }
  }
}
