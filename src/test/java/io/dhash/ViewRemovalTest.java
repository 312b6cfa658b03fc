package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A view's removal by value must not remove a value that was put after it made its comparison. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class ViewRemovalTest {
  @AutoClose final AutoCloseable map;
  private final ConcurrentMap<Long, Long> view;

  ViewRemovalTest(boolean ofBytes) {
    if (ofBytes) {
      BytesMap bytes = BytesMap.builder().build();
      map = bytes;
      view = bytes.asMap(Codec.longs(), Codec.longs());
    } else {
      LongMap longs = LongMap.builder().build();
      map = longs;
      view = longs.asMap();
    }
    view.put(1L, 10L);
  }

  @Test
  @SuppressWarnings("CollectionIncompatibleType")
  void removingAValue() {
    Object overtaken =
        new Object() {
          @Override
          public boolean equals(Object value) {
            view.put(1L, 11L);
            return true;
          }

          @Override
          public int hashCode() {
            return Long.hashCode(10);
          }
        };

    assertSpared(view.values().remove(overtaken));
  }

  @Test
  void removingValues() {
    assertSpared(view.values().removeAll(overtakenWhile(true)));
  }

  @Test
  void retainingValues() {
    assertSpared(view.values().retainAll(overtakenWhile(false)));
  }

  @Test
  void retainingEntries() {
    assertSpared(view.entrySet().retainAll(overtakenWhile(false)));
  }

  private void assertSpared(boolean removed) {
    assertThat(removed).isFalse();
    assertThat(view).isEqualTo(Map.of(1L, 11L));
  }

  /** A collection that changes the map's value while it gives this answer to {@code contains}. */
  private <T> Collection<T> overtakenWhile(boolean answer) {
    return new AbstractCollection<>() {
      @Override
      public boolean contains(Object element) {
        view.put(1L, 11L);
        return answer;
      }

      @Override
      public Iterator<T> iterator() {
        return Collections.emptyIterator();
      }

      @Override
      public int size() {
        return 0;
      }
    };
  }
}
