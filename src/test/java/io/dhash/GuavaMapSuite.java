package io.dhash;

import static com.google.common.collect.Maps.immutableEntry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.SampleElements;
import com.google.common.collect.testing.TestMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.jupiter.api.DynamicTest;

/** Guava's tests of a general-purpose {@code ConcurrentMap}. */
final class GuavaMapSuite {
  private GuavaMapSuite() {}

  static <K, V> Stream<DynamicTest> of(TestMapGenerator<K, V> generator, Runnable afterEach) {
    TestSuite suite =
        ConcurrentMapTestSuiteBuilder.using(generator)
            .named("asMap")
            .withFeatures(
                MapFeature.GENERAL_PURPOSE,
                CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionSize.ANY)
            .createTestSuite();
    assertThat(suite.countTestCases()).isGreaterThan(900);
    return casesOf(suite)
        .map(test -> DynamicTest.dynamicTest(test.getName(), () -> run(test, afterEach)));
  }

  /** Tests the maps that {@code empty} makes, with extreme keys and five different values. */
  static <V> Stream<DynamicTest> ofLongKeys(
      Supplier<Map<Long, V>> empty, List<V> values, IntFunction<V[]> arrays, Runnable afterEach) {
    return of(new LongKeys<>(empty, values, arrays), afterEach);
  }

  private static Stream<TestCase> casesOf(TestSuite suite) {
    return Collections.list(suite.tests()).stream()
        .flatMap(
            test -> test instanceof TestSuite inner ? casesOf(inner) : Stream.of((TestCase) test));
  }

  private static void run(TestCase test, Runnable afterwards) throws Throwable {
    try {
      test.runBare();
    } finally {
      afterwards.run();
    }
  }

  private record LongKeys<V>(Supplier<Map<Long, V>> empty, List<V> values, IntFunction<V[]> arrays)
      implements TestMapGenerator<Long, V> {
    @Override
    public SampleElements<Map.Entry<Long, V>> samples() {
      return new SampleElements<>(
          immutableEntry(0L, values.get(0)),
          immutableEntry(Long.MIN_VALUE, values.get(1)),
          immutableEntry(-1L, values.get(2)),
          immutableEntry(Long.MAX_VALUE, values.get(3)),
          immutableEntry(1000L, values.get(4)));
    }

    @Override
    @SuppressWarnings("unchecked")
    public Map<Long, V> create(Object... entries) {
      Map<Long, V> view = empty.get();
      for (Object element : entries) {
        Map.Entry<Long, V> entry = (Map.Entry<Long, V>) element;
        view.put(entry.getKey(), entry.getValue());
      }
      return view;
    }

    @Override
    @SuppressWarnings("unchecked")
    public Map.Entry<Long, V>[] createArray(int length) {
      return (Map.Entry<Long, V>[]) new Map.Entry<?, ?>[length];
    }

    @Override
    public Long[] createKeyArray(int length) {
      return new Long[length];
    }

    @Override
    public V[] createValueArray(int length) {
      return arrays.apply(length);
    }

    @Override
    public Iterable<Map.Entry<Long, V>> order(List<Map.Entry<Long, V>> insertionOrder) {
      return insertionOrder;
    }
  }
}
