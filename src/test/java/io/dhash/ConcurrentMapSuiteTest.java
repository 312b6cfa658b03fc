package io.dhash;

import java.util.List;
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
    List<Long> samples = List.of(1000L, 0L, Long.MAX_VALUE, -1L, 5L);
    return GuavaMapSuite.ofLongKeys(() -> open().asMap(), samples, Long[]::new, this::closeMaps);
  }
}
