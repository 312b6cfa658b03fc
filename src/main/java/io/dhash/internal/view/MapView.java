package io.dhash.internal.view;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A live {@link ConcurrentMap} over a map's {@link Entries}. As in {@code ConcurrentHashMap}, a
 * null key or value throws {@link NullPointerException}. A function may run more than once.
 */
public final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Entries<K, V> entries;

  public MapView(Entries<K, V> entries) {
    this.entries = entries;
  }

  @Override
  public int size() {
    return (int) Math.min(entries.size(), Integer.MAX_VALUE);
  }

  @Override
  public @Nullable V get(Object key) {
    return entries.get(requireNonNull(key));
  }

  @Override
  public boolean containsKey(Object key) {
    return entries.containsKey(requireNonNull(key));
  }

  @Override
  public boolean containsValue(Object value) {
    return super.containsValue(requireNonNull(value));
  }

  @Override
  public @Nullable V put(K key, V value) {
    return entries.put(requireNonNull(key), requireNonNull(value));
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> source) {
    entries.checkOpen();
    super.putAll(source);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return entries.putIfAbsent(requireNonNull(key), requireNonNull(value));
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return entries.replace(requireNonNull(key), requireNonNull(value));
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    return entries.replace(requireNonNull(key), requireNonNull(expected), requireNonNull(value));
  }

  @Override
  public @Nullable V remove(Object key) {
    return entries.remove(requireNonNull(key));
  }

  @Override
  public boolean remove(Object key, @Nullable Object expected) {
    requireNonNull(key);
    entries.checkOpen();
    return expected != null && entries.remove(key, expected);
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function);
    return entries.update(requireNonNull(key), before -> function.apply(key, before));
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function);
    return containsKey(key)
        ? entries.update(key, before -> before == null ? null : function.apply(key, before))
        : null;
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value);
    requireNonNull(function);
    return entries.update(
        requireNonNull(key), before -> before == null ? value : function.apply(before, value));
  }

  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function);
    for (K key : keySet()) {
      entries.update(
          key, before -> before == null ? null : requireNonNull(function.apply(key, before)));
    }
  }

  @Override
  public void clear() {
    entries.clear();
  }

  @Override
  public Set<K> keySet() {
    entries.checkOpen();
    return new Views.Keys<>(this, entries);
  }

  @Override
  public Collection<V> values() {
    entries.checkOpen();
    return new Views.Values<>(this, entries);
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    entries.checkOpen();
    return new Views.EntrySet<>(this, entries);
  }
}
