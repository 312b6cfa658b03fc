package io.dhash;

import static java.lang.foreign.MemoryLayout.paddingLayout;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.spi.ToolProvider;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java records as structs: their layout, their codec and their view of a map. */
class RecordClassTest extends RecordFixture {
  private enum Side {
    BUY,
    SELL {} // A constant with a body has a class of its own.
  }

  private record Quote(long price, int size, Side side) {
    Quote {
      if (size < 0) {
        throw new ArithmeticException("a negative size");
      }
    }
  }

  record All(boolean z, short s, byte b, int i, char c, double d, float f, long j, Side e) {}

  private final RecordMap map = open(RecordMap.builder(Quote.class));
  private final ConcurrentMap<Long, Quote> quotes = map.asMap(Quote.class);

  @Test
  void theLayoutIsTheStructThatACCompilerWouldMake() {
    record Padded(byte flag, long id, Side side) {}
    assertThat(RecordMap.layoutOf(Padded.class))
        .isEqualTo(
            structLayout(
                JAVA_BYTE.withOrder(LITTLE_ENDIAN).withName("flag"),
                paddingLayout(7),
                JAVA_LONG.withOrder(LITTLE_ENDIAN).withName("id"),
                JAVA_INT.withOrder(LITTLE_ENDIAN).withName("side"),
                paddingLayout(4)));
    assertThat(map.layout()).isEqualTo(RecordMap.layoutOf(Quote.class));
  }

  @Test
  void theCodecHasTheDocumentedBytes() {
    All all = new All(true, (short) -2, (byte) -3, -4, (char) 0xFFFB, 1.0, -2f, 258, Side.SELL);
    String hex =
        "0100feff fd000000 fcffffff fbff0000 000000000000f03f 000000c000000000 0201000000000000"
            + " 0100000000000000";
    Codec<All> codec = Codec.ofRecord(All.class);
    assertThat(BytesFixture.hex(codec.encode(all))).isEqualTo(hex.replace(" ", ""));
    assertThat(codec.decode(codec.encode(all))).isEqualTo(all);
    assertRefused(() -> codec.decode(new byte[47]), "All must have 48 bytes", "has 47");
  }

  @Test
  void equalRecordsAreTheSameKeyOfAMapOfBytes() {
    record Point(double x, float y) {}
    Point odd = new Point(Double.longBitsToDouble(-1), Float.intBitsToFloat(-1));
    try (BytesMap bytes = BytesMap.builder().build()) {
      Map<Point, Quote> view =
          bytes.asMap(Codec.ofRecord(Point.class), Codec.ofRecord(Quote.class));
      view.put(odd, new Quote(1, 2, Side.BUY));
      assertThat(view.get(new Point(Double.NaN, Float.NaN))).isEqualTo(new Quote(1, 2, Side.BUY));
    }
  }

  @Test
  void theViewAndTheFieldsShowTheSameRecord() {
    quotes.put(1L, new Quote(100, 5, Side.BUY));
    assertThat(map.addLong(1, map.field("size"), 2, 0)).isEqualTo(7);
    map.setLong(1, map.field("side"), 1);
    assertThat(quotes).isEqualTo(Map.of(1L, new Quote(100, 7, Side.SELL)));
  }

  @Test
  void theViewIgnoresPadding() {
    record Flagged(byte flag, int id) {}
    RecordMap padded = open(RecordMap.layoutOf(Flagged.class));
    padded.put(1, noise(0, 8).fill((byte) -1));
    assertThat(padded.asMap(Flagged.class).remove(1L, new Flagged((byte) -1, -1))).isTrue();
  }

  @Test
  void mergesOfManyThreadsAllCount() {
    Quote one = new Quote(1, 1, Side.BUY);
    Actor.inParallel(
        3,
        _ -> {
          for (int i = 0; i < 3000; i++) {
            quotes.merge(1L, one, (old, _) -> new Quote(old.price + 1, old.size + 1, old.side));
          }
        });
    assertThat(quotes.get(1L)).isEqualTo(new Quote(9000, 9000, Side.BUY));
  }

  @Test
  void aComputeThatKeepsWritingItsOwnKeyIsStopped() {
    Quote inner = new Quote(1, 1, Side.BUY);
    assertThatIllegalStateException()
        .isThrownBy(
            () -> quotes.compute(1L, (key, _) -> requireNonNullElse(quotes.put(key, inner), inner)))
        .withMessageContaining("recursive update");
  }

  @Test
  void aValueThatHasNoStructOrNoObjectIsRefused() {
    Quote sound = new Quote(1, 1, Side.BUY);
    quotes.put(1L, sound);
    assertRefused(() -> quotes.put(1L, new Quote(2, 2, null)), "side must not be null");
    assertThat(quotes.get(1L)).isEqualTo(sound);

    for (long ordinal : new long[] {2, -1}) {
      map.setLong(1, map.field("side"), ordinal);
      assertRefused(() -> quotes.get(1L), "side has no constant with the ordinal " + ordinal);
    }
    map.setLong(1, map.field("side"), 0);
    map.setLong(1, map.field("size"), -1);
    assertThatExceptionOfType(ArithmeticException.class).isThrownBy(() -> quotes.get(1L));
  }

  @Test
  void aViewOfAnotherLayoutIsRefused() {
    record Renamed(long price, int lots, Side side) {}
    assertRefused(() -> map.asMap(Renamed.class), "Renamed", "int size at offset 8", "int lots");
    assertRefused(() -> open(ORDER).asMap(Quote.class), "Quote", "long quantity");
  }

  @Test
  void aClassThatCannotBeStoredIsRefused() {
    record Named(long id, String symbol) {}
    record Boxed(Long id) {}
    @SuppressWarnings("ArrayRecordComponent")
    record Levels(long[] prices) {}
    record Nested(Quote best) {}
    record Empty() {}
    assertRefusedClass(Named.class, "symbol", "Named", "java.lang.String");
    assertRefusedClass(Boxed.class, "id", "primitive or an enum", "java.lang.Long");
    assertRefusedClass(Levels.class, "prices", "long[]");
    assertRefusedClass(Nested.class, "best", "Quote");
    assertRefusedClass(Empty.class, "from 1 to 1024 bytes");
    assertRefusedClass(Record.class, "not a record class");
    assertRefusedClass(null, "type must not be null");
  }

  private void assertRefusedClass(Class<? extends Record> type, String... cause) {
    assertRefused(() -> RecordMap.builder(type), cause);
    assertRefused(() -> RecordMap.layoutOf(type), cause);
    assertRefused(() -> Codec.ofRecord(type), cause);
    assertRefused(() -> map.asMap(type), cause);
  }

  /** The last record has as many components as Java allows. */
  @Test
  void aModuleMustExportOrOpenItsRecord(@TempDir Path folder) throws Exception {
    String longs = IntStream.range(0, 127).mapToObj(i -> "long a" + i).collect(joining(", "));
    ClassLoader module =
        compile(
            folder,
            Map.of(
                "module-info", "module app { exports api; opens open; }",
                "Hidden", "package hidden; public record Hidden(long id) {}",
                "Private", "package api; record Private(long id) {}",
                "Public", "package api; public record Public(long id) {}",
                "Opened", "package open; record Opened(long id) {}",
                "Widest", "package api; public record Widest(" + longs + ") {}"));

    for (String name : List.of("hidden.Hidden", "api.Private")) {
      assertRefusedClass(module.loadClass(name).asSubclass(Record.class), name, "open to io.dhash");
    }
    for (String name : List.of("api.Public", "open.Opened", "api.Widest")) {
      assertRoundTrip(module.loadClass(name).asSubclass(Record.class));
    }
  }

  private static <R extends Record> void assertRoundTrip(Class<R> type) {
    Codec<R> codec = Codec.ofRecord(type);
    byte[] bytes = BytesFixture.noise(1, (int) RecordMap.layoutOf(type).byteSize());
    assertThat(codec.encode(codec.decode(bytes))).isEqualTo(bytes);
  }

  /** Compiles the sources of the module {@code app}, and loads it in a layer of its own. */
  private static ClassLoader compile(Path folder, Map<String, String> sources) throws IOException {
    Path classes = folder.resolve("classes");
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Path file = folder.resolve(source.getKey() + ".java");
      arguments.add(Files.writeString(file, source.getValue()).toString());
    }
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, arguments.toArray(String[]::new))).isZero();
    ModuleLayer boot = ModuleLayer.boot();
    Configuration modules =
        boot.configuration().resolve(ModuleFinder.of(classes), ModuleFinder.of(), Set.of("app"));
    return boot.defineModulesWithOneLoader(modules, null).findLoader("app");
  }
}
