package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.RecordMap;
import io.dhash.internal.schema.RecordType;
import io.dhash.internal.view.Entries;
import io.dhash.internal.view.MapView;
import io.dhash.internal.view.RecordEntries;
import java.util.Iterator;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shows the library's view of a map of {@link Triple}s as one of longs. That view compares whole
 * structs, so a key that has been {@linkplain Operations#touch touched} matches no expected value.
 */
final class TripleEntries implements Entries<Long, Long> {
  private final Entries<Long, Triple> triples;

  static ConcurrentMap<Long, Long> viewOf(RecordMap map) {
    return new MapView<>(new TripleEntries(map));
  }

  private TripleEntries(RecordMap map) {
    this.triples = new RecordEntries<>(Backstage.callsOf(map), new RecordType<>(Triple.class));
  }

  @Override
  public long size() {
    return triples.size();
  }

  @Override
  public @Nullable Long get(Object key) {
    return decode(triples.get(key));
  }

  @Override
  public boolean containsKey(Object key) {
    return triples.containsKey(key);
  }

  @Override
  public boolean contains(Object key, Object value) {
    return triples.contains(key, encodeIfLong(value));
  }

  @Override
  public @Nullable Long put(Long key, Long value) {
    return decode(triples.put(key, Triple.of(value)));
  }

  @Override
  public @Nullable Long putIfAbsent(Long key, Long value) {
    return decode(triples.putIfAbsent(key, Triple.of(value)));
  }

  @Override
  public @Nullable Long replace(Long key, Long value) {
    return decode(triples.replace(key, Triple.of(value)));
  }

  @Override
  public boolean replace(Long key, Long expected, Long value) {
    return triples.replace(key, Triple.of(expected), Triple.of(value));
  }

  @Override
  public @Nullable Long remove(Object key) {
    return decode(triples.remove(key));
  }

  @Override
  public boolean remove(Object key, Object expected) {
    return triples.remove(key, encodeIfLong(expected));
  }

  @Override
  public @Nullable Long update(Long key, Function<@Nullable Long, @Nullable Long> change) {
    return decode(triples.update(key, before -> encode(change.apply(decode(before)))));
  }

  @Override
  public void clear() {
    triples.clear();
  }

  @Override
  public Iterator<Found<Long, Long>> iterator() {
    Iterator<Found<Long, Triple>> entries = triples.iterator();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public Found<Long, Long> next() {
        return new FoundLong(entries.next());
      }

      @Override
      public void remove() {
        entries.remove();
      }
    };
  }

  @Override
  public void checkOpen() {
    triples.checkOpen();
  }

  private static @Nullable Triple encode(@Nullable Long value) {
    return value == null ? null : Triple.of(value);
  }

  private static Object encodeIfLong(Object value) {
    return value instanceof Long number ? Triple.of(number) : value;
  }

  private static @Nullable Long decode(@Nullable Triple triple) {
    return triple == null ? null : triple.decode();
  }

  private record FoundLong(Found<Long, Triple> found) implements Found<Long, Long> {
    @Override
    public Long key() {
      return found.key();
    }

    @Override
    public Long value() {
      return found.value().decode();
    }

    @Override
    public void setValue(Long value) {
      found.setValue(Triple.of(value));
    }

    @Override
    public void remove() {
      found.remove();
    }

    @Override
    public boolean removeIfUnchanged() {
      return found.removeIfUnchanged();
    }
  }
}
