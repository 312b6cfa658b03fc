package io.dhash;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dhash.internal.hash.Fingerprint;
import io.dhash.testing.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;

/** Opens maps of bytes and closes them. */
abstract class BytesFixture {
  static final int MIB = 1 << 20;

  /**
   * The longest payload of a record without pieces. The next constant is the payload of a piece.
   */
  static final int SMALL = 16_340;

  static final int PIECE = 16_344;

  /** A fingerprint with only four values, so that keys collide and form bundles. */
  static final Fingerprint NARROW = (bytes, length) -> length == 0 ? 0 : bytes[0] & 3;

  @AutoClose final Warnings warnings = new Warnings();

  private final List<BytesMap> opened = new ArrayList<>();

  @AfterEach
  final void closeMaps() {
    opened.forEach(BytesMap::close);
    opened.clear();
  }

  final BytesMap open() {
    return open(BytesMap.builder());
  }

  final BytesMap open(BytesMap.Builder builder) {
    return keep(builder.build());
  }

  final BytesMap keep(BytesMap map) {
    opened.add(map);
    return map;
  }

  static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  static byte[] key(long number) {
    return Codec.longs().encode(number);
  }

  /** Returns pseudo-random bytes, which the seed and the length determine. */
  static byte[] noise(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed * 31 + length).nextBytes(bytes);
    return bytes;
  }

  /** Compares large arrays faster than AssertJ does, and without printing them on a failure. */
  static void assertSameBytes(byte[] actual, byte[] expected) {
    if (!Arrays.equals(actual, expected)) {
      throw new AssertionError(
          actual == null || expected == null
              ? "one value is null"
              : "the values differ at byte " + Arrays.mismatch(actual, expected));
    }
  }

  /** The entries as iteration shows them, in hexadecimal. Fails if a key comes twice. */
  static Map<String, String> contents(BytesMap map) {
    Map<String, String> seen = new HashMap<>();
    map.forEach(
        (key, value) -> {
          if (seen.put(hex(key), hex(value)) != null) {
            throw new AssertionError("key " + hex(key) + " was visited twice");
          }
        });
    return seen;
  }

  static String hex(byte[] bytes) {
    return bytes == null ? null : HexFormat.of().formatHex(bytes);
  }
}
