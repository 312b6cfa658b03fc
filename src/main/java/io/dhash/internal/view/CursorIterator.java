package io.dhash.internal.view;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A cursor of either map as an iterator. */
final class CursorIterator<K, V> implements Iterator<Entries.Found<K, V>> {
  private final Entries<K, V> entries;
  private final BooleanSupplier advance;
  private final Supplier<Entries.Found<K, V>> current;

  /** Whether the cursor is at an entry that {@link #next} has yet to return. */
  private boolean ahead;

  CursorIterator(
      Entries<K, V> entries, BooleanSupplier advance, Supplier<Entries.Found<K, V>> current) {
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
  public Entries.Found<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    ahead = false;
    return current.get();
  }
}
