package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What Guava's suite does not ask of {@code asMap()}. */
@ParameterizedClass
@MethodSource(Variant.ENGINES)
class MapViewTest extends MapFixture {
  @Test
  void changesShowBothWays() {
    LongMap map = open();
    ConcurrentMap<Long, Long> view = map.asMap();
    Set<Long> keys = view.keySet();
    map.put(1, 10);
    view.put(2L, 20L);
    assertThat(keys).containsExactlyInAnyOrder(1L, 2L);
    keys.remove(1L);
    assertThat(contents(map)).containsOnly(entry(2L, 20L));
  }

  @Test
  void theMissingValueIsNeverSeen() {
    ConcurrentMap<Long, Long> view = open(LongMap.builder().missingValue(-1)).asMap();
    assertThat(view.get(1L)).isNull();
    assertThat(view.containsValue(-1L)).isFalse();
    assertThat(view.remove(1L, -1L)).isFalse();
    assertThat(view.replace(1L, -1L, 5L)).isFalse();
    assertThat(view.entrySet().contains(Map.entry(1L, -1L))).isFalse();
  }

  @Test
  void aStreamCopesWithAMapThatChangesUnderIt() {
    LongMap map = open();
    ConcurrentMap<Long, Long> view = map.asMap();
    for (Collection<?> elements : List.of(view.keySet(), view.values(), view.entrySet())) {
      fill(map, 0, 1000);
      assertThat(elements.stream().peek(_ -> map.clear()).toArray()).hasSizeBetween(1, 999);
    }
  }

  @Test
  void removeIfSparesAnEntryWhoseValueHasChanged() {
    LongMap map = open();
    map.put(1, 10);
    assertThat(map.asMap().values().removeIf(_ -> map.addAndGet(1, 1) > 0)).isFalse();
    assertThat(map.asMap().entrySet().removeIf(_ -> map.addAndGet(1, 1) > 0)).isFalse();
    assertThat(map.get(1)).isEqualTo(12);
    assertThat(map.asMap().entrySet().removeIf(entry -> entry.setValue(13L) == 12)).isTrue();
  }
}
