package io.dhash;

import com.google.common.collect.testing.TestStringMapGenerator;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Guava's tests of {@code ConcurrentMap}, run on {@code asMap} with strings. */
class BytesMapSuiteTest extends BytesFixture {
  @TestFactory
  Stream<DynamicTest> guava() {
    return suite(BytesMap.builder());
  }

  @TestFactory
  Stream<DynamicTest> guavaWithSharedFingerprints() {
    return suite(BytesMap.builder().fingerprint(NARROW));
  }

  private Stream<DynamicTest> suite(BytesMap.Builder builder) {
    return GuavaMapSuite.of(
        new TestStringMapGenerator() {
          @Override
          protected Map<String, String> create(Map.Entry<String, String>[] entries) {
            Map<String, String> view = open(builder).asMap(Codec.utf8(), Codec.utf8());
            for (Map.Entry<String, String> entry : entries) {
              view.put(entry.getKey(), entry.getValue());
            }
            return view;
          }
        },
        this::closeMaps);
  }
}
