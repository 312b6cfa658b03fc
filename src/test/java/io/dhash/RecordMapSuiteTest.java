package io.dhash;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Guava's tests of {@code ConcurrentMap}, run on {@code asMap} with a Java record. */
class RecordMapSuiteTest extends RecordFixture {
  record Quote(long price, double size, TimeUnit unit, boolean firm) {}

  @TestFactory
  Stream<DynamicTest> guava() {
    List<Quote> samples =
        List.of(
            new Quote(0, 0, TimeUnit.NANOSECONDS, false),
            new Quote(0, -0.0, TimeUnit.NANOSECONDS, false),
            new Quote(Long.MIN_VALUE, Double.NaN, TimeUnit.DAYS, true),
            new Quote(-1, 1.5, TimeUnit.SECONDS, false),
            new Quote(-1, 1.5, TimeUnit.SECONDS, true));
    return GuavaMapSuite.ofLongKeys(
        () -> open(RecordMap.builder(Quote.class)).asMap(Quote.class),
        samples,
        Quote[]::new,
        this::closeMaps);
  }
}
