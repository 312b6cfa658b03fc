package io.dhash;

import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A cursor of either map as an iterator. */
final class CursorIterator<K, V> implements Iterator<Map.Entry<K, V>> {
  private final Entries<K, V> entries;
  private final BooleanSupplier advance;
  private final Supplier<Map.Entry<K, V>> current;
  private boolean ahead;

  CursorIterator(
      Entries<K, V> entries, BooleanSupplier advance, Supplier<Map.Entry<K, V>> current) {
    this.entries = entries;
    this.advance = advance;
    this.current = current;
  }

  @Override
  public boolean hasNext() {
    entries.checkOpen();
    ahead = ahead || advance.getAsBoolean();
    return ahead;
  }

  @Override
  public Map.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    ahead = false;
    return current.get();
  }
}
