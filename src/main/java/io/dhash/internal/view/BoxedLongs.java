package io.dhash.internal.view;

import io.dhash.internal.map.LongCalls;
import io.dhash.internal.map.LongCursor;
import io.dhash.internal.map.RecursionGuard;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A map of longs as {@link Entries}: it boxes keys and values, and turns the missing value into
 * null.
 */
public final class BoxedLongs implements Entries<Long, Long> {
  private final LongCalls map;
  private final long missing;

  public BoxedLongs(LongCalls map) {
    this.map = map;
    map.access.checkOpen();
    this.missing = map.missing;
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
    return box(map.insert(key, map.storable(value), /* onlyIfAbsent= */ false));
  }

  @Override
  public @Nullable Long putIfAbsent(Long key, Long value) {
    return box(map.insert(key, map.storable(value), /* onlyIfAbsent= */ true));
  }

  @Override
  public @Nullable Long replace(Long key, Long value) {
    return box(map.update(key, missing, map.storable(value)));
  }

  @Override
  public boolean replace(Long key, Long expected, Long value) {
    return map.updateIfEqual(key, expected, map.storable(value));
  }

  @Override
  public @Nullable Long remove(Object key) {
    return key instanceof Long number ? box(map.update(number, missing, missing)) : absent();
  }

  @Override
  public boolean remove(Object key, Object expected) {
    checkOpen();
    return key instanceof Long number
        && expected instanceof Long old
        && map.updateIfEqual(number, old, missing);
  }

  @Override
  public @Nullable Long update(Long key, Function<@Nullable Long, @Nullable Long> change) {
    for (int failures = 0; ; failures++) {
      Long before = get(key);
      Long after =
          RecursionGuard.mustWatch(failures)
              ? map.access.guard.<@Nullable Long>watch(key, () -> change.apply(before))
              : change.apply(before);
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
    LongCursor cursor = map.cursor();
    return new CursorIterator<>(
        this, cursor::next, () -> new FoundEntry(cursor.key(), cursor.value()));
  }

  @Override
  public void checkOpen() {
    map.access.checkOpen();
  }

  private @Nullable Long box(long value) {
    return value == missing ? null : value;
  }

  /** The result for a key of the wrong type. A closed map throws all the same. */
  private @Nullable Long absent() {
    checkOpen();
    return null;
  }

  private final class FoundEntry implements Found<Long, Long> {
    private final long key;
    private long value;

    FoundEntry(long key, long value) {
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
      put(key, next);
      value = next;
    }

    @Override
    public void remove() {
      BoxedLongs.this.remove(key);
    }

    @Override
    public boolean removeIfUnchanged() {
      return map.updateIfEqual(key, value, missing);
    }
  }
}
