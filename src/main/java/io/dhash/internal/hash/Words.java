package io.dhash.internal.hash;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads and writes a byte array as little-endian 64-bit words, at any alignment. */
public final class Words {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN)
          .withInvokeExactBehavior();

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }

  public static void set(byte[] bytes, int index, long word) {
    WORD.set(bytes, index, word);
  }

  /** The 0 to 7 bytes that follow the last whole word before {@code end}, padded with zeros. */
  static long tail(byte[] bytes, int end) {
    return endingAt(bytes, end, end % Long.BYTES);
  }

  /** The {@code count} bytes before {@code end}, from 0 to 7 of them, padded with zeros. */
  public static long endingAt(byte[] bytes, int end, int count) {
    if (end >= Long.BYTES) {
      // Shift in two steps: a count of 0 needs a shift by 64 bits, which Java treats as one by 0.
      return at(bytes, end - Long.BYTES) >>> 1 >>> (Long.SIZE - 1 - count * Byte.SIZE);
    }
    long word = 0;
    for (int i = end - 1; i >= end - count; i--) {
      word = word << Byte.SIZE | Byte.toUnsignedLong(bytes[i]);
    }
    return word;
  }
}
