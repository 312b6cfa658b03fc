package io.dhash;

import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link LongMap} with boxes for longs, and null for the missing value. */
final class BoxedLongs implements Entries<Long, Long> {
  private final LongMap map;
  private final long missing;

  BoxedLongs(LongMap map) {
    this.map = map;
    this.missing = map.missingValue();
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public @Nullable Long get(Object key) {
    return key instanceof Long number ? box(map.get(number)) : absent();
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  @Override
  public boolean contains(Object key, Object value) {
    return value.equals(get(key));
  }

  @Override
  public @Nullable Long put(Long key, Long value) {
    return box(map.put(key, value));
  }

  @Override
  public @Nullable Long putIfAbsent(Long key, Long value) {
    return box(map.putIfAbsent(key, value));
  }

  @Override
  public @Nullable Long replace(Long key, Long value) {
    return box(map.replace(key, value));
  }

  @Override
  public boolean replace(Long key, Long expected, Long value) {
    return map.replace(key, expected, value);
  }

  @Override
  public @Nullable Long remove(Object key) {
    return key instanceof Long number ? box(map.remove(number)) : absent();
  }

  @Override
  public boolean remove(Object key, Object expected) {
    checkOpen();
    return key instanceof Long number && expected instanceof Long old && map.remove(number, old);
  }

  @Override
  public @Nullable Long update(Long key, Function<@Nullable Long, @Nullable Long> change) {
    while (true) {
      Long before = get(key);
      Long after = change.apply(before);
      if (tryChange(key, before, after)) {
        return after;
      }
    }
  }

  private boolean tryChange(Long key, @Nullable Long before, @Nullable Long after) {
    if (before == null) {
      return after == null || putIfAbsent(key, after) == null;
    }
    return after == null ? remove(key, before) : replace(key, before, after);
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public Iterator<Found<Long, Long>> iterator() {
    LongMap.Cursor cursor = map.cursor();
    return new CursorIterator<>(this, cursor::next, () -> new Boxes(cursor.key(), cursor.value()));
  }

  @Override
  public void checkOpen() {
    map.engine.reclaimer().checkOpen();
  }

  private @Nullable Long box(long value) {
    return value == missing ? null : value;
  }

  private @Nullable Long absent() {
    checkOpen();
    return null;
  }

  private final class Boxes implements Found<Long, Long> {
    private final long key;
    private long value;

    Boxes(long key, long value) {
      this.key = key;
      this.value = value;
    }

    @Override
    public Long key() {
      return key;
    }

    @Override
    public Long value() {
      return value;
    }

    @Override
    public void setValue(Long next) {
      map.put(key, next);
      value = next;
    }

    @Override
    public void remove() {
      map.remove(key);
    }

    @Override
    public boolean removeIfUnchanged() {
      return map.remove(key, value);
    }
  }
}
