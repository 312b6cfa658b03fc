package io.dhash;

import static com.google.common.collect.Maps.immutableEntry;

import com.google.common.collect.testing.SampleElements;
import com.google.common.collect.testing.TestMapGenerator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Guava's tests of {@code ConcurrentMap}, run on {@code asMap()}. */
@ParameterizedClass
@MethodSource(Variant.ENGINES)
class ConcurrentMapSuiteTest extends MapFixture {
  @TestFactory
  Stream<DynamicTest> guava() {
    return GuavaMapSuite.of(new Generator(), this::closeMaps);
  }

  private final class Generator implements TestMapGenerator<Long, Long> {
    @Override
    public SampleElements<Map.Entry<Long, Long>> samples() {
      return new SampleElements<>(
          immutableEntry(0L, 1000L),
          immutableEntry(Long.MIN_VALUE, 0L),
          immutableEntry(-1L, Long.MAX_VALUE),
          immutableEntry(Long.MAX_VALUE, -1L),
          immutableEntry(1000L, 5L));
    }

    @Override
    public Map<Long, Long> create(Object... entries) {
      Map<Long, Long> view = open().asMap();
      for (Object element : entries) {
        Map.Entry<?, ?> entry = (Map.Entry<?, ?>) element;
        view.put((Long) entry.getKey(), (Long) entry.getValue());
      }
      return view;
    }

    @Override
    @SuppressWarnings("unchecked")
    public Map.Entry<Long, Long>[] createArray(int length) {
      return (Map.Entry<Long, Long>[]) new Map.Entry<?, ?>[length];
    }

    @Override
    public Long[] createKeyArray(int length) {
      return new Long[length];
    }

    @Override
    public Long[] createValueArray(int length) {
      return new Long[length];
    }

    @Override
    public Iterable<Map.Entry<Long, Long>> order(List<Map.Entry<Long, Long>> insertionOrder) {
      return insertionOrder;
    }
  }
}
