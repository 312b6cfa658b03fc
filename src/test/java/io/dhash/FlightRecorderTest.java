package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class FlightRecorderTest extends MapFixture {
  @TempDir Path directory;

  private final Maintenance maintenance = new Maintenance();
  private final LongMap.Builder builder = LongMap.builder().maintenance(maintenance);

  @Test
  void rebuildsAreRecordedWithTheirCause() throws IOException {
    LongMap map = open(builder);
    long firstBuckets = map.stats().buckets();
    List<RecordedEvent> events =
        recorded(
            "io.dhash.Rebuild",
            () -> {
              // A writer reports its count at random intervals, so the number of puts that starts a
              // rebuild varies.
              for (long key = 0; map.stats().rebuilds() == 0 && key < 2 * firstBuckets; key++) {
                map.put(key, 1);
                runUntilIdle(maintenance);
              }
              runUntilIdle(maintenance);
              map.clear();
              runUntilIdle(maintenance);
              map.rebuild(0, variant.newHash(LongHash.JENKINS), 1);
            });
    assertThat(events)
        .extracting(event -> event.getString("cause") + " " + event.getString("hash"))
        .containsExactly(
            "GROW FAST", "SHRINK FAST", "REQUEST " + variant.newHash(LongHash.JENKINS));
    RecordedEvent growth = events.getFirst();
    assertThat(growth.getLong("oldBuckets")).isEqualTo(firstBuckets);
    assertThat(growth.getLong("newBuckets")).isGreaterThan(firstBuckets);
    assertThat(growth.getDuration("elapsed")).isPositive();
  }

  @Test
  void aFloodIsRecordedWithItsChain() throws IOException {
    LongMap map = open(builder.seed(0).hash((key, seed) -> key * seed));
    fill(map, 1, 101);
    RecordedEvent flood = recorded("io.dhash.Flood", () -> runUntilIdle(maintenance)).getFirst();
    assertThat(flood.getInt("chainLength")).isEqualTo(100);
    assertThat(flood.getString("oldHash")).isEqualTo("custom");
  }

  @Test
  void aStalledReaderIsRecordedOnceByName() throws IOException {
    LongMap map = open(LongMap.builder().hash(StoppedCall.HASH));
    try (var _ = StoppedCall.in(map, "sleepy")) {
      List<RecordedEvent> events =
          recorded(
              "io.dhash.StalledReader",
              () -> {
                map.rebuild();
                eventually(() -> assertThat(map.stats().stalledThreads()).isNotEmpty());
              });
      assertThat(events).extracting(event -> event.getString("reader")).containsExactly("sleepy");
      assertThat(events.getFirst().getLong("pendingBytes")).isPositive();
    }
  }

  private List<RecordedEvent> recorded(String name, Runnable action) throws IOException {
    Path file = directory.resolve("events.jfr");
    try (Recording recording = new Recording()) {
      recording.enable(name);
      recording.start();
      action.run();
      recording.stop();
      recording.dump(file);
    }
    return RecordingFile.readAllEvents(file).stream()
        .filter(event -> event.getEventType().getName().equals(name))
        .sorted(Comparator.comparing(RecordedEvent::getStartTime))
        .toList();
  }
}
