package io.dhash;

import static java.lang.foreign.MemoryLayout.paddingLayout;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.lang.foreign.MemoryLayout;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordSnapshotTest extends RecordFixture {
  private static final Path GOLDEN = Path.of("src/test/resources/snapshots/records-1.snapshot");

  // Offsets in the golden file: the schema's length, the schema, and the type of its first field.
  private static final int LENGTH = 40;
  private static final int SCHEMA = 44;
  private static final int FIRST_TYPE = 61;

  enum Side {
    BUY,
    SELL
  }

  record Quote(long price, int size, Side side) {}

  private Path file;

  @BeforeEach
  void nameFile(@TempDir Path directory) {
    file = directory.resolve("map.snapshot");
  }

  /** With an odd size, keys and records straddle the ends of blocks. */
  @ParameterizedTest
  @CsvSource({"24, 0", "1, 1", "1, 60000", "1023, 600", "1024, 600"})
  void recordsComeBack(int size, int count) throws IOException {
    RecordMap map = open(bytes(size));
    fill(map, 0, count);
    map.save(file);
    RecordMap loaded = keep(RecordMap.builder(bytes(size)).load(file));
    assertHoldsExactly(loaded, 0, count);
    assertThat(loaded.stats().rebuilds()).as("it was presized").isZero();
  }

  /** The file was made from the format's description, and not by this library. */
  @Test
  void theGoldenFileIsStillReadAndWritten() throws IOException {
    RecordMap golden = keep(RecordMap.builder(Quote.class).load(GOLDEN));
    assertThat(golden.asMap(Quote.class))
        .isEqualTo(Map.of(Long.MIN_VALUE, new Quote(10_050, 300, Side.SELL)));
    golden.save(file);
    assertThat(file).hasSameBinaryContentAs(GOLDEN);
  }

  @Test
  void anotherLayoutIsRefusedByTheFieldThatDiffers() throws IOException {
    open(ORDER).save(file);
    MemoryLayout price = JAVA_LONG.withName("price");
    MemoryLayout quantity = JAVA_LONG.withName("quantity");
    MemoryLayout fee = JAVA_DOUBLE.withName("fee");
    ByteOrder foreign = ByteOrder.nativeOrder().equals(BIG_ENDIAN) ? LITTLE_ENDIAN : BIG_ENDIAN;

    assertDiffers("in place of long size", price, JAVA_LONG.withName("size"), fee);
    assertDiffers("in place of long fee", price, quantity, JAVA_LONG.withName("fee"));
    assertDiffers("long price at offset 0 in place of long quantity", quantity, price, fee);
    assertDiffers("fee at offset 24", price, quantity, paddingLayout(8), fee);
    assertDiffers("big-endian long price", JAVA_LONG.withOrder(foreign).withName("price"));
    assertDiffers("the extra field double fee", price, quantity);
    assertDiffers("lacks the field int id", price, quantity, fee, JAVA_INT.withName("id"));
    assertDiffers(
        "24 bytes with their padding, and not 32", price, quantity, fee, paddingLayout(8));

    MemoryLayout sameFields = ORDER.withName("order").withByteAlignment(64);
    assertThat(keep(RecordMap.builder(sameFields).load(file)).layout()).isEqualTo(sameFields);
  }

  private void assertDiffers(String difference, MemoryLayout... members) {
    assertNotLoaded(RecordMap.builder(structLayout(members)), file, "another layout", difference);
  }

  @Test
  void anEnumMayOnlyGainConstantsAtItsEnd() throws IOException {
    enum Longer {
      BUY,
      SELL,
      SHORT
    }
    enum Swapped {
      SELL,
      BUY
    }
    enum Shorter {
      BUY
    }
    record Extended(long price, int size, Longer side) {}
    record Reordered(long price, int size, Swapped side) {}
    record Reduced(long price, int size, Shorter side) {}

    assertThat(keep(RecordMap.builder(Extended.class).load(GOLDEN)).asMap(Extended.class))
        .containsValue(new Extended(10_050, 300, Longer.SELL));
    assertNotLoaded(RecordMap.builder(Reordered.class), GOLDEN, "int side", "[SELL, BUY]");
    assertNotLoaded(RecordMap.builder(Reduced.class), GOLDEN, "int side", "[BUY]");
    RecordMap plain = keep(RecordMap.builder(RecordMap.layoutOf(Quote.class)).load(GOLDEN));
    assertThat(plain.getLong(Long.MIN_VALUE, plain.field("side"), -1)).isOne();
  }

  @Test
  void anotherKindOfMapIsRefusedBothWays() {
    for (String other : List.of("longs-1.snapshot", "bytes-1.snapshot")) {
      assertNotLoaded(RecordMap.builder(ORDER), GOLDEN.resolveSibling(other), "not of a RecordMap");
    }
    assertThatIOException()
        .isThrownBy(() -> LongMap.builder().load(GOLDEN))
        .withMessageContaining("another kind");
    assertThatIOException()
        .isThrownBy(() -> BytesMap.builder().load(GOLDEN))
        .withMessageContaining("another kind");
  }

  @Test
  void aFileThatIsCutOrChangedAnywhereIsRefused() throws IOException {
    byte[] sound = Files.readAllBytes(GOLDEN);
    RecordMap.Builder builder = RecordMap.builder(Quote.class);
    for (int at = 0; at < sound.length; at++) {
      assertNotLoaded(builder, Files.write(file, Arrays.copyOf(sound, at)), "truncated");
      byte[] changed = sound.clone();
      changed[at] ^= 4;
      assertNotLoaded(builder, Files.write(file, changed), at < 12 ? "" : "is damaged");
    }
  }

  @Test
  void aForgedSchemaOrCountIsRefused() throws IOException {
    assertForgeryRefused(LENGTH, -1, "length of -1");
    assertForgeryRefused(LENGTH, 65_537, "the limit is 65536");
    assertForgeryRefused(LENGTH, 65_536, "runs past its end");
    assertForgeryRefused(LENGTH, 20, "the layout ends early");
    assertForgeryRefused(SCHEMA, 0, "from 1 to 1024 bytes");
    assertForgeryRefused(SCHEMA, 15, "side", "lies outside");
    assertForgeryRefused(SCHEMA + 4, Integer.MAX_VALUE, "the layout ends early");
    assertForgeryRefused(SCHEMA + 4, 2, "bytes that mean nothing");
    assertForgeryRefused(SCHEMA + 8, -1, "the layout ends early");
    assertForgeryRefused(FIRST_TYPE, 'L', "price has an unknown type");
    assertForgeryRefused(FIRST_TYPE + 4, -1, "price", "lies outside");
    assertForgeryRefused(FIRST_TYPE + 4, Integer.MAX_VALUE, "price", "lies outside");
    assertForgeryRefused(FIRST_TYPE + 8, 2, "bytes that mean nothing");
    assertForgeryRefused(16, 0, "does not match its number of entries");
    assertForgeryRefused(16, 2, "does not match its number of entries");
  }

  private void assertForgeryRefused(int at, int number, String... cause) throws IOException {
    Files.write(
        file,
        DamagedSnapshotTest.forged(Files.readAllBytes(GOLDEN), bytes -> bytes.putInt(at, number)));
    assertNotLoaded(RecordMap.builder(Quote.class), file, cause);
  }

  private static void assertNotLoaded(RecordMap.Builder builder, Path path, String... cause) {
    assertThatIOException()
        .isThrownBy(() -> builder.load(path))
        .withMessageStartingWith(path.toString())
        .withMessageContainingAll(cause);
  }

  /** In the odd budgets, a put gets the last slab only after it has reclaimed memory. */
  @ParameterizedTest
  @CsvSource({"8, 256", "8, 524", "48, 1000", "1024, 256", "1024, 2048"})
  void aFullMapLoadsIntoTheSameBudget(int size, int kibibytes) throws IOException {
    RecordMap.Builder builder = RecordMap.builder(bytes(size)).maxBytes(kibibytes * 1024L);
    RecordMap map = open(builder);
    assertThatExceptionOfType(MapFullException.class).isThrownBy(() -> fill(map, 0, MIB));
    map.save(file);
    assertHoldsExactly(keep(builder.load(file)), 0, map.size());
  }

  @Test
  void aSmallerBudgetIsRefused() throws IOException {
    RecordMap map = open(bytes(1024));
    fill(map, 0, 1024);
    map.save(file);
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> RecordMap.builder(bytes(1024)).maxBytes(MIB).load(file));
  }

  @Test
  void aSnapshotHoldsAWholeStateOfEveryStableKeyWhileWritersAndRebuildsRun() throws IOException {
    RecordMap map = open(ORDER);
    LongStream.range(0, 500).forEach(key -> map.put(key, order(key, -key)));
    IntConsumer write =
        step -> {
          map.put(step % 600, order(step, -step));
          map.remove(500 + step % 99);
        };
    try (var _ = new SnapshotTest.Writer(write, map::rebuild)) {
      for (int round = 0; round < 10; round++) {
        map.save(file);
        RecordMap loaded = keep(RecordMap.builder(ORDER).load(file));
        assertThat(LongStream.range(0, 500)).allMatch(loaded::containsKey);
        loaded.forEach(
            (_, order) -> assertThat(order.get(JAVA_LONG, 8)).isEqualTo(-order.get(JAVA_LONG, 0)));
      }
    }
  }
}
