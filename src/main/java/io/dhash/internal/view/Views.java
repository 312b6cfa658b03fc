package io.dhash.internal.view;

import static java.util.Objects.requireNonNull;

import io.dhash.internal.view.Entries.Found;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The collections of a {@link MapView}. Their spliterators report no size, since a stream fails if
 * the size changes while it runs. A removal that tests an entry's value leaves the entry alone if
 * that value has changed since.
 */
final class Views {
  private static final int CHARACTERISTICS = Spliterator.CONCURRENT | Spliterator.NONNULL;

  private Views() {}

  private static <K, V> boolean removeUnchanged(
      Entries<K, V> entries, Predicate<Found<K, V>> filter) {
    boolean removed = false;
    for (Iterator<Found<K, V>> walk = entries.iterator(); walk.hasNext(); ) {
      Found<K, V> found = walk.next();
      removed |= filter.test(found) && found.removeIfUnchanged();
    }
    return removed;
  }

  /** What the key set and the entry set have in common. */
  abstract static class LiveSet<K, V, E> extends AbstractSet<E> {
    final Map<K, V> map;
    final Entries<K, V> entries;

    LiveSet(Map<K, V> map, Entries<K, V> entries) {
      this.map = map;
      this.entries = entries;
    }

    /**
     * Always removes by this set's equality. The inherited method uses the argument's if this set
     * is smaller.
     */
    @Override
    public boolean removeAll(Collection<?> unwanted) {
      entries.checkOpen();
      boolean removed = false;
      for (Object element : unwanted) {
        removed |= element != null && remove(element);
      }
      return removed;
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
      return new RemovingIterator<>(entries, Found::key);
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
      return new RemovingIterator<>(entries, Found::value);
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
      return removeUnchanged(entries, found -> filter.test(found.value()));
    }

    @Override
    public boolean remove(@Nullable Object value) {
      for (Iterator<Found<K, V>> walk = entries.iterator(); value != null && walk.hasNext(); ) {
        Found<K, V> found = walk.next();
        if (value.equals(found.value()) && found.removeIfUnchanged()) {
          return true;
        }
      }
      return false;
    }

    @Override
    public boolean removeAll(Collection<?> unwanted) {
      return removeIf(unwanted::contains);
    }

    @Override
    public boolean retainAll(Collection<?> wanted) {
      requireNonNull(wanted);
      return removeIf(value -> !wanted.contains(value));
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
      return new RemovingIterator<>(entries, WriteThrough::new);
    }

    @Override
    public boolean contains(@Nullable Object object) {
      entries.checkOpen();
      return object instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && entry.getValue() != null
          && entries.contains(entry.getKey(), entry.getValue());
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
      return removeUnchanged(entries, found -> filter.test(new WriteThrough<>(found)));
    }

    @Override
    public boolean retainAll(Collection<?> wanted) {
      requireNonNull(wanted);
      return removeIf(entry -> !wanted.contains(entry));
    }
  }

  /** An iterator over the keys, values or entries that supports {@code remove}. */
  private static final class RemovingIterator<K, V, E> implements Iterator<E> {
    private final Iterator<Found<K, V>> source;
    private final Function<Found<K, V>, E> element;
    private @Nullable Found<K, V> removable;

    RemovingIterator(Entries<K, V> entries, Function<Found<K, V>, E> element) {
      this.source = entries.iterator();
      this.element = element;
    }

    @Override
    public boolean hasNext() {
      return source.hasNext();
    }

    @Override
    public E next() {
      Found<K, V> found = source.next();
      // Set this before decoding, so that the user can remove an entry whose decoding throws.
      removable = found;
      return element.apply(found);
    }

    @Override
    public void remove() {
      if (removable == null) {
        throw new IllegalStateException("each remove() needs a next() before it");
      }
      removable.remove();
      removable = null;
    }
  }

  /** An entry whose {@code setValue} also writes to the map. */
  @SuppressWarnings("serial") // Serializable only by inheritance, as the view is not.
  private static final class WriteThrough<K, V> extends AbstractMap.SimpleEntry<K, V> {
    private final Found<K, V> found;

    WriteThrough(Found<K, V> found) {
      super(found.key(), found.value());
      this.found = found;
    }

    @Override
    public V setValue(V value) {
      found.setValue(requireNonNull(value));
      return super.setValue(value);
    }
  }
}
