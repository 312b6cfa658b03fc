package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.dhash.internal.schema.RecordType;
import io.dhash.internal.view.Encoding;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.util.UUID;
import java.util.function.Function;

/**
 * Turns objects into bytes and back, for {@link BytesMap#asMap}. The built-in codecs throw {@link
 * IllegalArgumentException} for what they cannot convert without loss.
 *
 * @param <T> the type of the objects
 */
public final class Codec<T> {
  private static final char REPLACEMENT_CHARACTER = 0xFFFD;
  private static final int UUID_BYTES = 2 * Long.BYTES;

  private static final Codec<String> STRINGS = of(String.class, Codec::toUtf8, Codec::fromUtf8);
  private static final Codec<byte[]> BYTES = of(byte[].class, byte[]::clone, byte[]::clone);

  private static final Codec<Long> LONGS =
      of(
          Long.class,
          number -> littleEndian(new byte[Long.BYTES]).putLong(number).array(),
          bytes -> littleEndian(sized(bytes, Long.BYTES, "a long")).getLong());

  private static final Codec<Integer> INTS =
      of(
          Integer.class,
          number -> littleEndian(new byte[Integer.BYTES]).putInt(number).array(),
          bytes -> littleEndian(sized(bytes, Integer.BYTES, "an int")).getInt());

  private static final Codec<UUID> UUIDS = of(UUID.class, Codec::fromUuid, Codec::toUuid);

  final Encoding<T> encoding;

  private Codec(Encoding<T> encoding) {
    this.encoding = encoding;
  }

  /**
   * Returns a codec of your own. For keys, equal objects must give equal bytes, and others must
   * not. Both functions may run on any thread. An encoder may reuse an array of its thread.
   *
   * @param type lets a lookup tell an object of another type, which is absent
   * @param encoder throws {@link IllegalArgumentException} for an object that it cannot encode
   */
  public static <T> Codec<T> of(
      Class<? super T> type,
      Function<? super T, byte[]> encoder,
      Function<byte[], ? extends T> decoder) {
    Class<?> boxed = MethodType.methodType(notNull("type", type)).wrap().returnType();
    return new Codec<>(
        new Encoding<T>(boxed, notNull("encoder", encoder), notNull("decoder", decoder)));
  }

  /** {@return the codec of strings as UTF-8, which refuses an unpaired surrogate} */
  public static Codec<String> utf8() {
    return STRINGS;
  }

  /** {@return the codec of longs as 8 little-endian bytes} */
  public static Codec<Long> longs() {
    return LONGS;
  }

  /** {@return the codec of ints as 4 little-endian bytes} */
  public static Codec<Integer> ints() {
    return INTS;
  }

  /** {@return the codec of UUIDs as 16 bytes, in the order of their text} */
  public static Codec<UUID> uuids() {
    return UUIDS;
  }

  /** {@return the codec of arrays as themselves, which the map compares by their bytes} */
  public static Codec<byte[]> bytes() {
    return BYTES;
  }

  /**
   * Returns the codec of a {@code record} of primitives and enums. The bytes are the struct of
   * {@link RecordMap#layoutOf}, with zeros as padding. An enum is stored as its ordinal, so add
   * constants only at its end.
   *
   * @throws IllegalArgumentException as {@link RecordMap#layoutOf} does
   */
  public static <R extends Record> Codec<R> ofRecord(Class<R> type) {
    RecordType<R> struct = new RecordType<>(notNull("type", type));
    return of(type, struct::encode, struct::decode);
  }

  /** Returns the bytes of {@code object}. */
  public byte[] encode(T object) {
    return encoding.encode(object);
  }

  /** Returns the object that {@code bytes} stand for. */
  public T decode(byte[] bytes) {
    return encoding.decode(bytes);
  }

  /** {@return the type that this converts} */
  @Override
  public String toString() {
    return "Codec[" + encoding.type().getTypeName() + "]";
  }

  /** {@code getBytes} would write a question mark, and so merge different keys. */
  private static byte[] toUtf8(String text) {
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        throw new IllegalArgumentException(
            "UTF-8 cannot hold the string, which has an unpaired surrogate at index " + i);
      }
      i += Character.charCount(point);
    }
    return text.getBytes(UTF_8);
  }

  private static String fromUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    try {
      // The quick way hides an error behind a character that may also be genuine.
      return text.indexOf(REPLACEMENT_CHARACTER) < 0
          ? text
          : UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("the bytes are not UTF-8", e);
    }
  }

  private static byte[] fromUuid(UUID id) {
    return ByteBuffer.wrap(new byte[UUID_BYTES])
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .array();
  }

  private static UUID toUuid(byte[] bytes) {
    ByteBuffer halves = ByteBuffer.wrap(sized(bytes, UUID_BYTES, "a UUID"));
    return new UUID(halves.getLong(), halves.getLong());
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] sized(byte[] bytes, int length, String what) {
    if (bytes.length != length) {
      throw new IllegalArgumentException(
          what + " must have " + length + " bytes, but this has " + bytes.length);
    }
    return bytes;
  }
}
