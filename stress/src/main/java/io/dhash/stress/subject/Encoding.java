package io.dhash.stress.subject;

import static io.dhash.stress.subject.Operations.MISSING;

import io.dhash.Codec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** How the suites' longs become bytes, so that they reach the rare paths of a map of bytes. */
final class Encoding {
  /** Each size class takes a slab, so a map with a tight budget gets values of one size. */
  private static final long TIGHT_BUDGET = 64L << 20;

  private static final long WIDE_KEYS = 1L << 40;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final boolean varied;

  Encoding(long budget) {
    this.varied = budget > TIGHT_BUDGET;
  }

  /**
   * A key is its own fingerprint, so that it falls into the bucket that a suite expects. But 3 and
   * 4 share one, and so does each pair of keys with high bits set.
   */
  static long fingerprint(byte[] bytes, int length) {
    long key = wordAt(bytes, length - Long.BYTES);
    return key == 4 ? 3 : Long.compareUnsigned(key, WIDE_KEYS) >= 0 ? key & ~1 : key;
  }

  static byte[] key(long key) {
    return Codec.longs().encode(key);
  }

  static long keyOf(byte[] bytes) {
    return Codec.longs().decode(bytes);
  }

  /** Repeats the value: mostly once, now and then a few times, and seldom enough to need pieces. */
  byte[] value(long value) {
    long dice = varied ? ((value + 1) * 0x9E37_79B9_7F4A_7C15L) >>> 52 : Long.MAX_VALUE;
    int copies = dice == 0 ? 2100 : dice < 256 ? (dice < 128 ? 2 : 13) : 1;
    byte[] bytes = new byte[copies * Long.BYTES];
    for (int at = 0; at < bytes.length; at += Long.BYTES) {
      WORD.set(bytes, at, value);
    }
    return bytes;
  }

  byte @Nullable [] valueOrNull(long value) {
    return value == MISSING ? null : value(value);
  }

  /** Throws if the bytes are a mixture of values. */
  static long decode(byte @Nullable [] bytes) {
    if (bytes == null) {
      return MISSING;
    }
    long value = wordAt(bytes, 0);
    for (int at = Long.BYTES; at < bytes.length; at += Long.BYTES) {
      if (wordAt(bytes, at) != value) {
        throw new AssertionError("the value " + value + " is torn at byte " + at);
      }
    }
    return value;
  }

  private static long wordAt(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }
}
