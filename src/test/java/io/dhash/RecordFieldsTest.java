package io.dhash;

import static java.lang.foreign.MemoryLayout.paddingLayout;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.MemoryLayout.unionLayout;
import static java.lang.foreign.ValueLayout.JAVA_BOOLEAN;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The operations on one field. The JDK's own accessors say what the bytes must be. */
@ParameterizedClass
@EnumSource(Via.class)
class RecordFieldsTest extends RecordFixture {
  @Parameter Via via;

  private RecordMap map;
  private RecordOperations records;
  private RecordMap.Field field;

  /** What the record of key 1 must hold. */
  private MemorySegment expected;

  /** The value's layout, and how many bytes precede and follow it in the record. */
  record Place(ValueLayout value, int before, int after) {
    static Stream<Place> of(ValueLayout... types) {
      return Stream.of(types)
          .flatMap(type -> Stream.of(type.withOrder(LITTLE_ENDIAN), type.withOrder(BIG_ENDIAN)))
          .map(type -> type.withByteAlignment(1))
          .flatMap(type -> Stream.of(new Place(type, 0, 0), new Place(type, 7, 9)));
    }

    void set(MemorySegment record, Object boxed) {
      value.varHandle().set(record, (long) before, boxed);
    }
  }

  static Stream<Place> integers() {
    return Place.of(JAVA_BYTE, JAVA_SHORT, JAVA_CHAR, JAVA_INT, JAVA_LONG);
  }

  static Stream<Place> fractions() {
    return Place.of(JAVA_FLOAT, JAVA_DOUBLE);
  }

  private void openWith(Place place) {
    map = open(structLayout(bytes(place.before), place.value.withName("x"), bytes(place.after)));
    records = via.of(map);
    field = map.field("x");
    expected = noise(1, map.layout().byteSize());
    records.put(1, expected);
  }

  @ParameterizedTest
  @MethodSource("integers")
  void anIntegerHoldsItsWholeRangeAndWrapsAround(Place place) {
    openWith(place);
    int bits = (int) place.value.byteSize() * Byte.SIZE;
    long min = place.value.carrier() == char.class ? 0 : -1L << (bits - 1);
    long max = min + (-1L >>> -bits);
    for (long value : new long[] {min, 0, 1, max / 3, Math.max(min, -1), max}) {
      assertThat(records.setLong(1, field, value)).isTrue();
      assertInteger(place, value);
    }
    assertThat(records.addLong(1, field, 2, 0)).isEqualTo(min + 1);
    assertInteger(place, min + 1);
    assertThat(records.addLong(1, field, -3, 0)).isEqualTo(max - 1);
    if (bits < Long.SIZE) {
      assertRefused(() -> records.setLong(1, field, max + 1), " x ", "cannot hold " + (max + 1));
      assertRefused(() -> records.setLong(1, field, min - 1), " x ", "cannot hold " + (min - 1));
    }
    assertInteger(place, max - 1);
  }

  private void assertInteger(Place place, long value) {
    switch (place.value) {
      case ValueLayout.OfByte _ -> place.set(expected, (byte) value);
      case ValueLayout.OfShort _ -> place.set(expected, (short) value);
      case ValueLayout.OfChar _ -> place.set(expected, (char) value);
      case ValueLayout.OfInt _ -> place.set(expected, (int) value);
      default -> place.set(expected, value);
    }
    assertHas(records, 1, expected);
    assertThat(records.getLong(1, field, 99)).isEqualTo(value);
  }

  @ParameterizedTest
  @MethodSource("fractions")
  void aFractionKeepsSpecialValuesAndRoundsToItsType(Place place) {
    openWith(place);
    for (double value : new double[] {Double.NaN, -0.0, 1e300, -Double.MIN_VALUE, 0.1, 1.5}) {
      assertThat(records.setDouble(1, field, value)).isTrue();
      assertFraction(place, value, records.getDouble(1, field, 99));
    }
    assertFraction(place, 1.5 + 0.1, records.addDouble(1, field, 0.1, 99));
  }

  private void assertFraction(Place place, double value, Double returned) {
    if (place.value.carrier() == float.class) {
      place.set(expected, (float) value);
      assertThat(returned).isEqualTo(Double.valueOf((float) value));
    } else {
      place.set(expected, value);
      assertThat(returned).isEqualTo(Double.valueOf(value));
    }
    assertHas(records, 1, expected);
  }

  @Test
  void aBooleanIsZeroOrOne() {
    openWith(new Place(JAVA_BOOLEAN, 0, 0));
    records.put(1, expected.fill((byte) 2));
    assertThat(records.getLong(1, field, 99)).isOne();
    for (byte value = 0; value <= 1; value++) {
      assertThat(records.setLong(1, field, value)).isTrue();
      assertThat(records.getLong(1, field, 99)).isEqualTo(value);
      assertHas(records, 1, expected.fill(value));
    }
    assertRefused(() -> records.setLong(1, field, 2), "boolean x", "cannot hold 2");
    assertRefused(() -> records.addLong(1, field, 1, 0), "nothing can be added", "boolean x");
    assertHas(records, 1, expected);
  }

  @Test
  void anAbsentKeyGivesTheDefaultAndStaysAbsent() {
    map = open(ORDER);
    records = via.of(map);
    assertThat(records.getLong(1, map.field("price"), -5)).isEqualTo(-5);
    assertThat(records.setLong(1, map.field("price"), -1)).isFalse();
    assertThat(records.addLong(1, map.field("price"), 1, -5)).isEqualTo(-5);
    assertThat(records.getDouble(1, map.field("fee"), -0.5)).isEqualTo(-0.5);
    assertThat(records.setDouble(1, map.field("fee"), Double.NaN)).isFalse();
    assertThat(records.addDouble(1, map.field("fee"), 1, Double.NaN)).isNaN();
    assertThat(map.isEmpty()).isTrue();
  }

  @Test
  void theMembersOfAUnionShareTheirBytes() {
    map = open(unionLayout(JAVA_LONG.withName("bits"), JAVA_DOUBLE.withName("number")));
    records = via.of(map);
    records.put(1, noise(1, 8));
    records.setDouble(1, map.field("number"), 2.5);
    assertThat(records.getLong(1, map.field("bits"), 0)).isEqualTo(Double.doubleToLongBits(2.5));
  }

  @Test
  void aFieldServesOnlyItsOwnTypeAndLayout() {
    map = open(ORDER);
    records = via.of(map);
    records.put(1, order(3, 4));
    RecordMap.Field price = map.field("price");
    RecordMap.Field fee = map.field("fee");
    assertThat(records.getLong(1, open(ORDER).field("quantity"), 0)).isEqualTo(4);

    assertRefused(() -> records.getDouble(1, price, 0), "long price", "methods for longs");
    assertRefused(() -> records.setDouble(1, price, 0), "long price", "methods for longs");
    assertRefused(() -> records.addDouble(1, price, 1, 0), "long price", "methods for longs");
    assertRefused(() -> records.getLong(1, fee, 0), "double fee", "methods for doubles");
    assertRefused(() -> records.setLong(1, fee, 1), "double fee", "methods for doubles");
    assertRefused(() -> records.addLong(1, fee, 1, 0), "double fee", "methods for doubles");
    assertRefused(() -> records.getLong(1, null, 0), "field must not be null");
    for (RecordMap.Field foreign :
        List.of(
            open(bytes(1024)).field("[1023]"),
            open(structLayout(paddingLayout(1016), JAVA_LONG.withName("price"))).field("price"),
            open(JAVA_INT.withName("price")).field("price"))) {
      assertRefused(() -> records.getLong(1, foreign, 0), foreign.name(), "another layout");
      assertRefused(() -> records.setLong(1, foreign, 1), foreign.name(), "another layout");
      assertRefused(() -> records.addLong(1, foreign, 1, 0), foreign.name(), "another layout");
    }
    assertHas(records, 1, order(3, 4));
  }
}
