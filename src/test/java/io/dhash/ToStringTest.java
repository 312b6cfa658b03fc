package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The texts are matched whole, which shows that none has a key, a value or a seed in it. */
class ToStringTest {
  private static final long SECRET = 987_654_321;
  private static final byte[] SECRET_BYTES = BytesFixture.utf8("secret");
  private static final long BUDGET = 1 << 22;
  private static final String FIGURES = "\\[size=1, committedBytes=\\d+, maxBytes=4194304]";

  /** {@link ExportedNamesTest} keeps this list complete. */
  @Test
  void everyExportedClassHasItsOwn() throws IOException, ReflectiveOperationException {
    List<Class<?>> concrete = new ArrayList<>();
    for (String line : Files.readAllLines(ExportedNamesTest.PROMISED)) {
      Class<?> type = Class.forName("io.dhash." + line.split(" ", 2)[0]);
      if (!Modifier.isAbstract(type.getModifiers())) {
        assertThat(type.getMethod("toString").getDeclaringClass())
            .as("where %s gets toString", type)
            .isNotEqualTo(Object.class);
        concrete.add(type);
      }
    }
    assertThat(concrete).contains(LongMap.class, BytesMap.Cursor.class, LongMapReader.class);
  }

  @ParameterizedTest
  @EnumSource
  void aLongMapAndItsCursorShowItsFiguresUntilItIsClosed(Engine engine) {
    LongMap map = LongMap.builder().engine(engine).maxBytes(BUDGET).seed(SECRET).build();
    map.put(SECRET, SECRET);
    LongMap.Cursor cursor = map.cursor();
    try (map) {
      assertShows(map, "LongMap" + FIGURES);
      assertThat(cursor.next()).isTrue();
      assertShows(cursor, "LongMap.Cursor\\[over LongMap" + FIGURES + "]");
    }
    assertShows(map, "LongMap\\[closed]");
    assertShows(cursor, "LongMap.Cursor\\[over LongMap\\[closed]]");
  }

  @Test
  void aBytesMapAndItsCursorShowItsFiguresUntilItIsClosed() {
    BytesMap map = BytesMap.builder().maxBytes(BUDGET).seed(SECRET).build();
    map.put(SECRET_BYTES, SECRET_BYTES);
    BytesMap.Cursor cursor = map.cursor();
    try (map) {
      assertShows(map, "BytesMap" + FIGURES);
      assertThat(cursor.next()).isTrue();
      assertShows(cursor, "BytesMap.Cursor\\[over BytesMap" + FIGURES + "]");
    }
    assertShows(map, "BytesMap\\[closed]");
    assertShows(cursor, "BytesMap.Cursor\\[over BytesMap\\[closed]]");
  }

  @Test
  void aRecordMapAndItsPartsShowNoRecord() {
    RecordMap.Builder builder =
        RecordMap.builder(RecordFixture.ORDER).maxBytes(BUDGET).seed(SECRET);
    assertThat(builder)
        .hasToString(
            "RecordMap.Builder[recordBytes=24, engine=DHASH, hash=FAST, expectedSize=0,"
                + " maxBytes=4194304]");
    RecordMap map = builder.build();
    map.put(SECRET, RecordFixture.order(SECRET, SECRET));
    RecordMap.Cursor cursor = map.cursor();
    try (map) {
      assertThat(cursor.next()).isTrue();
      assertShows(map, "RecordMap" + FIGURES);
      assertShows(cursor, "RecordMap.Cursor\\[over RecordMap" + FIGURES + "]");
      assertShows(map.handle(), "RecordMap.Handle\\[unused]");
      assertShows(map.field("fee"), "RecordMap.Field\\[double fee at offset 16]");
    }
    assertShows(map, "RecordMap\\[closed]");
    assertShows(cursor, "RecordMap.Cursor\\[over RecordMap\\[closed]]");
  }

  @Test
  void aHandleShowsItsOwnerAndPrintingDoesNotClaimIt() {
    LongMap.Handle ofLongs;
    BytesMap.Handle ofBytes;
    try (LongMap longs = LongMap.builder().build();
        BytesMap bytes = BytesMap.builder().build();
        Actor owner = new Actor("worker-7")) {
      ofLongs = longs.handle();
      ofBytes = bytes.handle();
      assertShows(ofLongs, "LongMap.Handle\\[unused]");
      assertShows(ofBytes, "BytesMap.Handle\\[unused]");
      owner.run(() -> ofLongs.put(SECRET, SECRET));
      owner.run(() -> ofBytes.put(SECRET_BYTES, SECRET_BYTES));
      assertShows(ofLongs, "LongMap.Handle\\[owner=Thread\\[#\\d+,worker-7,[^]]*]]");
      assertShows(ofBytes, "BytesMap.Handle\\[owner=Thread\\[#\\d+,worker-7,[^]]*]]");
    }
    assertShows(ofLongs, "LongMap.Handle\\[.*]");
    assertShows(ofBytes, "BytesMap.Handle\\[.*]");
    ofLongs.close();
    ofBytes.close();
    assertShows(ofLongs, "LongMap.Handle\\[closed]");
    assertShows(ofBytes, "BytesMap.Handle\\[closed]");
  }

  @Test
  void aBuilderShowsItsSettingsButNotTheSeed() {
    assertThat(LongMap.builder().engine(Engine.FLAT).missingValue(-1).seed(SECRET))
        .hasToString("LongMap.Builder[engine=FLAT, hash=FAST, expectedSize=0, missingValue=-1]");

    record KeyedHash(long secret) implements LongHash {
      @Override
      public long hash(long key, long seed) {
        return key ^ secret;
      }
    }
    Path file = Path.of("prices").toAbsolutePath();
    BytesMap.Builder builder = BytesMap.builder().hash(new KeyedHash(SECRET)).seed(SECRET);
    builder.expectedSize(5).maxBytes(BUDGET).maintenance(new Maintenance()).sharedFile(file);
    assertThat(builder)
        .hasToString(
            "BytesMap.Builder[engine=DHASH, hash=custom, expectedSize=5, maxBytes=4194304,"
                + " maintenance=own, sharedFile=%s]",
            file);
  }

  @Test
  void statisticsShowEveryFigure() {
    MapStats stats;
    try (LongMap map = LongMap.builder().maxBytes(BUDGET).seed(SECRET).build()) {
      map.put(SECRET, SECRET);
      stats = map.stats();
    }
    assertThat(stats)
        .hasToString(
            "MapStats[size=1, buckets=%d, hashName=FAST, rebuilds=0, rebuilding=false, floods=0,"
                + " longestChain=1, committedBytes=%d, maxBytes=4194304, pendingBytes=0,"
                + " stalledThreads=[]]",
            stats.buckets(), stats.committedBytes());
  }

  @Test
  void aViewShowsItsLengthAndVersionEvenAfterItsRead() {
    List<ValueView> escaped = new ArrayList<>();
    String expected;
    try (BytesMap map = BytesMap.builder().build()) {
      expected = "ValueView\\[length=6, version=" + map.put(SECRET_BYTES, SECRET_BYTES) + "]";
      map.read(
          SECRET_BYTES,
          view -> {
            assertShows(view, expected);
            escaped.add(view);
          });
    }
    assertShows(escaped.getFirst(), expected);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aReaderShowsItsFile(@TempDir(factory = SharedFixture.InMemory.class) Path folder)
      throws IOException {
    Path longs = folder.resolve("longs");
    Path bytes = folder.resolve("bytes");
    try (var _ = LongMap.builder().maxBytes(BUDGET).sharedFile(longs).build();
        var _ = BytesMap.builder().maxBytes(BUDGET).sharedFile(bytes).build();
        BytesMapReader open = BytesMapReader.attach(bytes)) {
      LongMapReader closed = LongMapReader.attach(longs);
      closed.close();
      assertThat(open).hasToString("BytesMapReader[file=%s]", bytes);
      assertThat(closed).hasToString("LongMapReader[file=%s]", longs);
    }
  }

  @Test
  void aCodecShowsItsTypeAndAnAgentItsRole() {
    assertThat(Codec.utf8()).hasToString("Codec[java.lang.String]");
    assertThat(Codec.bytes()).hasToString("Codec[byte[]]");
    assertThat(new Maintenance()).hasToString("Maintenance[roleName=dhash-maintenance]");
  }

  /** Checks the text on this thread and on another. */
  private static void assertShows(Object object, String pattern) {
    assertThat(object.toString()).matches(pattern);
    Actor.inParallel(1, _ -> assertThat(object.toString()).matches(pattern));
  }
}
