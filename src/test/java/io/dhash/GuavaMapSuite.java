package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.util.Collections;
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
}
