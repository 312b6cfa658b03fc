package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.Test;

class CodecTest extends BytesFixture {
  private static final String LONE_SURROGATE = String.valueOf(Character.MIN_HIGH_SURROGATE);

  private final BytesMap map = open();

  @Test
  void theBuiltInCodecsHaveTheDocumentedBytes() {
    assertCodes(Codec.longs(), -2L, "feffffffffffffff");
    assertCodes(Codec.ints(), 258, "02010000");
    assertCodes(Codec.bytes(), new byte[] {1, 2}, "0102");
    assertCodes(Codec.utf8(), "", "");
    assertCodes(
        Codec.utf8(), "é" + Character.toString(0x1F600) + (char) 0xFFFD, "c3a9f09f9880efbfbd");
    UUID id = UUID.fromString("00112233-4455-6677-8899-aabbccddeeff");
    assertCodes(Codec.uuids(), id, "00112233445566778899aabbccddeeff");
  }

  @Test
  void bytesThatStandForNothingAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Codec.utf8().decode(new byte[] {-1}));
    assertThatIllegalArgumentException().isThrownBy(() -> Codec.ints().decode(new byte[5]));
    assertThatIllegalArgumentException().isThrownBy(() -> Codec.uuids().decode(new byte[8]));
  }

  @Test
  void aStringThatUtf8CannotHoldIsNotMergedWithAnother() {
    ConcurrentMap<String, String> view = map.asMap(Codec.utf8(), Codec.utf8());
    view.put("?", "?");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> view.put(LONE_SURROGATE, "x"))
        .withMessageContaining("surrogate");
    assertThatIllegalArgumentException().isThrownBy(() -> view.put("x", "a" + LONE_SURROGATE));
    assertThat(view.get(LONE_SURROGATE)).isNull();
    assertThat(view.remove(LONE_SURROGATE)).isNull();
    assertThat(view.remove("?", LONE_SURROGATE)).isFalse();
    assertThat(view).isEqualTo(Map.of("?", "?"));
  }

  @Test
  void computeEndsWhereEqualityAndBytesDisagree() {
    Codec<Boolean> flags =
        Codec.of(boolean.class, flag -> new byte[] {(byte) (flag ? 1 : 0)}, bytes -> bytes[0] != 0);
    map.put(key(1), new byte[] {42});
    assertThat(map.asMap(Codec.longs(), flags).compute(1L, (_, flag) -> !flag)).isFalse();
    assertThat(map.asMap(Codec.longs(), flags).remove(1L, false)).isTrue();
    map.put(key(1), key(2));
    assertThat(map.asMap(Codec.bytes(), Codec.bytes()).compute(key(1), (_, _) -> key(3)))
        .isEqualTo(key(3));
  }

  private static <T> void assertCodes(Codec<T> codec, T object, String hex) {
    assertThat(hex(codec.encode(object))).isEqualTo(hex);
    assertThat(codec.decode(HexFormat.of().parseHex(hex))).isEqualTo(object);
  }
}
