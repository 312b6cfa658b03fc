package io.dhash;

import static com.google.common.collect.Maps.immutableEntry;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.SampleElements;
import com.google.common.collect.testing.TestMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestSuite;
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
    TestSuite suite =
        ConcurrentMapTestSuiteBuilder.using(new Generator())
            .named("asMap")
            .withFeatures(
                MapFeature.GENERAL_PURPOSE,
                CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionSize.ANY)
            .createTestSuite();
    assertThat(suite.countTestCases()).isGreaterThan(900);
    return casesOf(suite).map(test -> DynamicTest.dynamicTest(test.getName(), () -> run(test)));
  }

  private static Stream<TestCase> casesOf(TestSuite suite) {
    return Collections.list(suite.tests()).stream()
        .flatMap(
            test -> test instanceof TestSuite inner ? casesOf(inner) : Stream.of((TestCase) test));
  }

  private void run(TestCase test) throws Throwable {
    try {
      test.runBare();
    } finally {
      closeMaps();
    }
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
