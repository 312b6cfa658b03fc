package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Typed views whose objects can change, have no {@code equals}, or cannot be decoded. */
class MutableViewTest extends BytesFixture {
  /** Reading from a buffer changes what it encodes to. */
  private static final Codec<ByteBuffer> BUFFERS =
      Codec.of(
          ByteBuffer.class,
          buffer -> {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return bytes;
          },
          ByteBuffer::wrap);

  private final BytesMap map = open();

  @Test
  void aFunctionMayChangeTheValueThatItIsGiven() {
    Map<String, byte[]> view = map.asMap(Codec.utf8(), Codec.bytes());
    view.put("k", new byte[1]);
    view.compute("k", (_, value) -> raised(value));
    view.computeIfPresent("k", (_, value) -> raised(value));
    view.merge("k", new byte[1], (value, _) -> raised(value));
    view.replaceAll((_, value) -> raised(value));
    assertThat(view.get("k")).containsExactly(4);
  }

  @Test
  void aValueChangedInPlaceIsNotTakenForAnotherWritersEqualOne() {
    Map<String, byte[]> view = map.asMap(Codec.utf8(), Codec.bytes());
    view.put("k", new byte[1]);
    view.compute(
        "k",
        (key, value) -> {
          if (value[0] == 0) {
            view.put(key, new byte[] {1});
          }
          return raised(value);
        });
    assertThat(view.get("k")).containsExactly(2);
  }

  @Test
  void removalGoesByWhatWasStoredThoughTheFilterConsumesIt() {
    Map<ByteBuffer, ByteBuffer> view = map.asMap(BUFFERS, BUFFERS);
    for (String key : List.of("ab", "b", "c", "d")) {
      map.put(utf8(key), utf8(key));
    }
    assertThat(view.keySet().removeIf(key -> key.get() == 'a')).isTrue();
    assertThat(view.values().removeIf(value -> value.get() == 'c')).isTrue();
    assertThat(view.entrySet().removeIf(entry -> entry.getKey().get() == 'd')).isTrue();
    for (Map.Entry<ByteBuffer, ByteBuffer> entry : view.entrySet()) {
      entry.setValue(ByteBuffer.wrap(new byte[] {entry.getKey().get(), 0}));
    }
    assertThat(contents(map)).isEqualTo(Map.of("62", "6200"));
    assertThat(view.entrySet().removeIf(e -> e.setValue(ByteBuffer.allocate(1)) != null)).isTrue();
  }

  @Test
  void anEncoderMayReuseItsArray() {
    byte[] scratch = new byte[1];
    Codec<Byte> reusing =
        Codec.of(
            Byte.class,
            number -> {
              scratch[0] = number;
              return scratch;
            },
            bytes -> bytes[0]);
    Map<Byte, Byte> view = map.asMap(reusing, reusing);
    view.put((byte) 1, (byte) 2);
    view.putIfAbsent((byte) 4, (byte) 5);
    assertThat(view.replace((byte) 1, (byte) 2, (byte) 3)).isTrue();
    assertThat(view.remove((byte) 4, (byte) 5)).isTrue();
    assertThat(contents(map)).isEqualTo(Map.of("01", "03"));
  }

  @Test
  void theSetsFindArraysByTheirBytes() {
    Map<byte[], byte[]> view = map.asMap(Codec.bytes(), Codec.bytes());
    map.put(key(1), key(2));
    assertThat(view.entrySet().contains(Map.entry(key(1), key(2)))).isTrue();
    assertThat(view.entrySet().contains(Map.entry(key(1), key(3)))).isFalse();
    assertThat(view.get(new byte[BytesMap.MAX_KEY_BYTES + 1])).isNull();
    assertThat(view.keySet().removeAll(List.of(key(1)))).isTrue();
    assertThat(map.size()).isZero();
  }

  @Test
  void anEntryThatCannotBeDecodedCanBeFoundAndRemoved() {
    Map<String, Long> view = map.asMap(Codec.utf8(), Codec.longs());
    view.put("sound", 1L);
    map.put(utf8("short"), new byte[4]);
    assertThat(view.containsKey("short")).isTrue();
    assertThat(view.keySet()).containsExactlyInAnyOrder("sound", "short");

    Iterator<Long> values = view.values().iterator();
    assertThatIllegalArgumentException().isThrownBy(() -> values.forEachRemaining(_ -> {}));
    values.remove();
    assertThat(view).isEqualTo(Map.of("sound", 1L));
  }

  private static byte[] raised(byte[] value) {
    value[0]++;
    return value;
  }
}
