package io.dhash.internal.view;

import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@link MapView} needs of a map. No argument is null. A key or value of a type that the map
 * cannot hold is absent for the methods that take an {@code Object}.
 */
public interface Entries<K, V> {
  long size();

  @Nullable V get(Object key);

  boolean containsKey(Object key);

  /** Whether {@link #remove(Object, Object)} would remove the key. */
  boolean contains(Object key, Object value);

  @Nullable V put(K key, V value);

  @Nullable V putIfAbsent(K key, V value);

  @Nullable V replace(K key, V value);

  boolean replace(K key, V expected, V value);

  @Nullable V remove(Object key);

  boolean remove(Object key, Object expected);

  /**
   * Atomically changes a value, and returns the new one. Null stands for an absent key, as the
   * function's argument and as its result.
   */
  @Nullable V update(K key, Function<@Nullable V, @Nullable V> change);

  void clear();

  Iterator<Found<K, V>> iterator();

  void checkOpen();

  /**
   * An entry as an iteration found it. It remembers the stored key and value, so a user who mutates
   * the objects that it returned does not change what it removes.
   */
  interface Found<K, V> {
    K key();

    V value();

    /** Stores a value for the key. {@link #removeIfUnchanged} then compares with this value. */
    void setValue(V value);

    void remove();

    /** Removes the key if it still has the value that was found, and returns whether it did. */
    boolean removeIfUnchanged();
  }
}
