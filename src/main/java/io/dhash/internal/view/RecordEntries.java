package io.dhash.internal.view;

import static io.dhash.internal.records.RecordStore.ABSENT;
import static io.dhash.internal.records.RecordStore.ALWAYS;

import io.dhash.internal.map.RecordCalls;
import io.dhash.internal.map.RecordCursor;
import io.dhash.internal.map.RecursionGuard;
import io.dhash.internal.schema.RecordType;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A map of records as {@link Entries}: it boxes keys, and converts between structs and objects. It
 * compares objects and not bytes, since a struct that was put as a segment may have any padding.
 */
public final class RecordEntries<R> implements Entries<Long, R> {
  private final RecordCalls map;
  private final RecordType<R> type;

  /** Throws unless the type has the map's layout. */
  public RecordEntries(RecordCalls map, RecordType<R> type) {
    map.access.checkOpen();
    String difference = type.schema.differenceFrom(map.store.schema);
    if (difference != null) {
      throw new IllegalArgumentException(
          "the map's layout is not that of " + type.type.getName() + ": " + difference);
    }
    this.map = map;
    this.type = type;
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public @Nullable R get(Object key) {
    checkOpen();
    return key instanceof Long number ? read(number).value : null;
  }

  @Override
  public boolean containsKey(Object key) {
    checkOpen();
    return key instanceof Long number && map.contains(number);
  }

  @Override
  public boolean contains(Object key, Object value) {
    return value.equals(get(key));
  }

  @Override
  public @Nullable R put(Long key, R value) {
    return setIf(key, _ -> true, value);
  }

  @Override
  public @Nullable R putIfAbsent(Long key, R value) {
    return setIf(key, Objects::isNull, value);
  }

  @Override
  public @Nullable R replace(Long key, R value) {
    return setIf(key, Objects::nonNull, value);
  }

  @Override
  public boolean replace(Long key, R expected, R value) {
    return expected.equals(setIf(key, expected::equals, value));
  }

  @Override
  public @Nullable R remove(Object key) {
    checkOpen();
    return key instanceof Long number ? setIf(number, _ -> true, null) : null;
  }

  @Override
  public boolean remove(Object key, Object expected) {
    checkOpen();
    return key instanceof Long number && expected.equals(setIf(number, expected::equals, null));
  }

  /** Sets or removes a key if its value passes the test, and returns that value either way. */
  private @Nullable R setIf(long key, Predicate<@Nullable R> test, @Nullable R value) {
    MemorySegment struct = encode(value);
    while (true) {
      Versioned<R> found = read(key);
      if (!test.test(found.value) || tryChange(key, found.version, struct)) {
        return found.value;
      }
    }
  }

  @Override
  public @Nullable R update(Long key, Function<@Nullable R, @Nullable R> change) {
    for (int failures = 0; ; failures++) {
      Versioned<R> found = read(key);
      R after =
          RecursionGuard.mustWatch(failures)
              ? map.access.guard.<@Nullable R>watch(key, () -> change.apply(found.value))
              : change.apply(found.value);
      if (tryChange(key, found.version, encode(after))) {
        return after;
      }
    }
  }

  private boolean tryChange(long key, long version, @Nullable MemorySegment struct) {
    return struct == null
        ? version == ABSENT || map.remove(key, version)
        : map.write(key, version, struct) == version;
  }

  private Versioned<R> read(long key) {
    byte[] bytes = new byte[type.schema.bytes()];
    long version = map.read(key, MemorySegment.ofArray(bytes));
    return new Versioned<>(version, version == ABSENT ? null : type.decode(bytes));
  }

  private @Nullable MemorySegment encode(@Nullable R value) {
    checkOpen();
    return value == null ? null : MemorySegment.ofArray(type.encode(value));
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public Iterator<Found<Long, R>> iterator() {
    RecordCursor cursor = map.cursor();
    return new CursorIterator<>(
        this,
        cursor::next,
        () ->
            new FoundEntry(
                cursor.key(), type.decode(cursor.record().toArray(ValueLayout.JAVA_BYTE))));
  }

  @Override
  public void checkOpen() {
    map.access.checkOpen();
  }

  private record Versioned<R>(long version, @Nullable R value) {}

  private final class FoundEntry implements Found<Long, R> {
    private final long key;
    private R value;

    FoundEntry(long key, R value) {
      this.key = key;
      this.value = value;
    }

    @Override
    public Long key() {
      return key;
    }

    @Override
    public R value() {
      return value;
    }

    @Override
    public void setValue(R next) {
      put(key, next);
      value = next;
    }

    @Override
    public void remove() {
      var _ = map.remove(key, ALWAYS);
    }

    @Override
    public boolean removeIfUnchanged() {
      return RecordEntries.this.remove(key, value);
    }
  }
}
