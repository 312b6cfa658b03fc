package io.dhash;

import static java.lang.foreign.MemoryLayout.paddingLayout;
import static java.lang.foreign.MemoryLayout.sequenceLayout;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.MemoryLayout.unionLayout;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.StructLayout;
import java.lang.invoke.VarHandle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which layouts a map takes, and what their fields are called. */
class RecordLayoutTest extends RecordFixture {
  private static final StructLayout LEVEL =
      structLayout(JAVA_LONG.withName("price"), JAVA_INT.withName("size"), paddingLayout(4));

  private static final StructLayout BOOK =
      structLayout(
          JAVA_LONG,
          sequenceLayout(3, LEVEL).withName("bids"),
          unionLayout(JAVA_LONG.withName("id"), sequenceLayout(2, JAVA_INT).withName("halves"))
              .withName("last"),
          sequenceLayout(2, sequenceLayout(2, JAVA_SHORT)).withName("grid"),
          structLayout(JAVA_BYTE.withName("flag"), JAVA_BYTE));

  @ParameterizedTest
  @CsvSource({
    "'#0', 0",
    "bids[0].price, 8",
    "bids[2].size, 48",
    "last.id, 56",
    "last.halves[1], 60",
    "grid[1][0], 68",
    "'#4.flag', 72",
    "'#4.#1', 73"
  })
  void aPathLeadsToItsNumber(String path, long offset) {
    RecordMap map = open(BOOK);
    RecordMap.Field field = map.field(path);
    assertThat(field.name()).isEqualTo(path);
    assertThat(field.offset()).isEqualTo(offset);
    assertThat(map.layout()).isEqualTo(BOOK);
  }

  @Test
  void aLoneNumberHasItsOwnNameOrIsCalledValue() {
    assertThat(open(JAVA_INT.withName("count")).field("count").offset()).isZero();
    assertThat(open(JAVA_INT).field("value").offset()).isZero();
  }

  @Test
  void paddingIsStoredLikeAnyField() {
    RecordMap map = open(LEVEL);
    fill(map, 0, 3);
    assertHoldsExactly(map, 0, 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "price", "bids", "bids[0]", "bids[3].price", "Last.id"})
  void anUnknownFieldIsRefusedWithTheNamesThatThereAre(String name) {
    assertRefused(() -> open(BOOK).field(name), "no field named " + name + ";", "bids[0].price");
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 64, 4096})
  void theCopiesThatAMapHandsOutAreAlignedAsItsLayout(int alignment) {
    RecordMap map = open(ORDER.withByteAlignment(alignment));
    map.put(1, order(1, 2));
    VarHandle price = map.layout().varHandle(MemoryLayout.PathElement.groupElement("price"));

    map.update(1, copy -> price.set(copy, 0L, 3L));

    RecordMap.Cursor cursor = map.cursor();
    assertThat(cursor.next()).isTrue();
    assertThat((long) price.get(cursor.record(), 0L)).isEqualTo(3);
  }

  @Test
  void aLayoutThatCannotBeStoredIsRefused() {
    assertRefusedLayout(null, "layout must not be null");
    assertRefusedLayout(structLayout(), "from 1 to 1024 bytes", "has 0");
    assertRefusedLayout(bytes(RecordMap.MAX_RECORD_BYTES + 1), "from 1 to 1024 bytes", "has 1025");
    assertRefusedLayout(sequenceLayout((1L << 32) + 8, JAVA_BYTE), "has 4294967304");
    assertRefusedLayout(ORDER.withByteAlignment(1L << 40), "alignment must be at most 4096");
    assertRefusedLayout(ADDRESS, "value is an address");
    assertRefusedLayout(
        structLayout(JAVA_LONG, sequenceLayout(2, ADDRESS).withName("next")),
        "next[0] is an address");
    assertRefusedLayout(
        structLayout(JAVA_INT.withName("size"), JAVA_INT.withName("size")),
        "two fields named size");
    assertRefusedLayout(
        structLayout(bytes(1024).withName("n".repeat(50))), "names must fit in 65536 bytes");
  }

  private static void assertRefusedLayout(MemoryLayout layout, String... cause) {
    assertRefused(() -> RecordMap.builder(layout), cause);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DHASH")
  void anotherEngineIsRefused(Engine engine) {
    assertRefused(RecordMap.builder(ORDER).engine(engine)::build, "must be DHASH", "is " + engine);
  }
}
