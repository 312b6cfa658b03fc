package io.dhash.internal.view;

import static io.dhash.internal.map.Arguments.notNull;

import java.util.function.Function;

/**
 * What a view needs of a codec.
 *
 * @param type the class of the objects; a lookup treats an object of any other class as absent
 * @param encoder throws {@link IllegalArgumentException} for an object that it cannot encode
 * @param <T> the type of the objects
 */
public record Encoding<T>(
    Class<?> type, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
  public byte[] encode(T object) {
    return notNull("the encoder's result", encoder.apply(notNull("object", object)));
  }

  public T decode(byte[] bytes) {
    return notNull("the decoder's result", decoder.apply(notNull("bytes", bytes)));
  }
}
