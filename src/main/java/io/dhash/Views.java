package io.dhash;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The collections of a {@link MapView}. Their spliterators claim no size, since a stream fails if
 * one turns out wrong. A removal that depends on a value spares an entry whose value has changed.
 */
final class Views {
  private static final int CHARACTERISTICS = Spliterator.CONCURRENT | Spliterator.NONNULL;

  private Views() {}

  /** What the two sets share. */
  abstract static class LiveSet<K, V, E> extends AbstractSet<E> {
    final Map<K, V> map;
    final Entries<K, V> entries;

    LiveSet(Map<K, V> map, Entries<K, V> entries) {
      this.map = map;
      this.entries = entries;
    }

    @Override
    public Spliterator<E> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), CHARACTERISTICS);
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }
  }

  static final class Keys<K, V> extends LiveSet<K, V, K> {
    Keys(Map<K, V> map, Entries<K, V> entries) {
      super(map, entries);
    }

    @Override
    public Iterator<K> iterator() {
      return new Removing<>(entries, Map.Entry::getKey);
    }

    @Override
    public boolean contains(Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
      return map.remove(key) != null;
    }
  }

  static final class Values<K, V> extends AbstractCollection<V> {
    private final Map<K, V> map;
    private final Entries<K, V> entries;

    Values(Map<K, V> map, Entries<K, V> entries) {
      this.map = map;
      this.entries = entries;
    }

    @Override
    public Iterator<V> iterator() {
      return new Removing<>(entries, Map.Entry::getValue);
    }

    @Override
    public Spliterator<V> spliterator() {
      return Spliterators.spliteratorUnknownSize(iterator(), CHARACTERISTICS);
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public boolean removeIf(Predicate<? super V> filter) {
      requireNonNull(filter);
      return map.entrySet().removeIf(entry -> filter.test(entry.getValue()));
    }

    @Override
    public void clear() {
      map.clear();
    }
  }

  static final class EntrySet<K, V> extends LiveSet<K, V, Map.Entry<K, V>> {
    EntrySet(Map<K, V> map, Entries<K, V> entries) {
      super(map, entries);
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
      return new Removing<>(entries, entry -> new WriteThrough<>(map, entry));
    }

    @Override
    public boolean contains(@Nullable Object object) {
      entries.checkOpen();
      return object instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && entry.getValue() != null
          && entry.getValue().equals(entries.get(entry.getKey()));
    }

    @Override
    public boolean remove(@Nullable Object object) {
      entries.checkOpen();
      return object instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && map.remove(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean removeIf(Predicate<? super Map.Entry<K, V>> filter) {
      requireNonNull(filter);
      boolean removed = false;
      for (Map.Entry<K, V> entry : this) {
        removed |= filter.test(entry) && entries.remove(entry.getKey(), entry.getValue());
      }
      return removed;
    }
  }

  private static final class Removing<K, V, E> implements Iterator<E> {
    private final Entries<K, V> entries;
    private final Iterator<Map.Entry<K, V>> source;
    private final Function<Map.Entry<K, V>, E> element;
    private @Nullable K removable;

    Removing(Entries<K, V> entries, Function<Map.Entry<K, V>, E> element) {
      this.entries = entries;
      this.source = entries.iterator();
      this.element = element;
    }

    @Override
    public boolean hasNext() {
      return source.hasNext();
    }

    @Override
    public E next() {
      Map.Entry<K, V> entry = source.next();
      removable = entry.getKey();
      return element.apply(entry);
    }

    @Override
    public void remove() {
      if (removable == null) {
        throw new IllegalStateException("each remove() needs a next() before it");
      }
      entries.remove(removable);
      removable = null;
    }
  }

  @SuppressWarnings("serial") // Serializable only by inheritance, as the view is not.
  private static final class WriteThrough<K, V> extends AbstractMap.SimpleEntry<K, V> {
    private final Map<K, V> map;

    WriteThrough(Map<K, V> map, Map.Entry<K, V> snapshot) {
      super(snapshot);
      this.map = map;
    }

    @Override
    public V setValue(V value) {
      map.put(getKey(), value);
      return super.setValue(value);
    }
  }
}
