package io.dhash.internal.hash;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads a byte array as little-endian words, at any alignment. */
public final class Words {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN)
          .withInvokeExactBehavior();

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }

  /** The first 0 to 7 bytes of a word. The whole word must lie in the array. */
  public static long first(int count, byte[] bytes, int index) {
    return at(bytes, index) & ~(-1L << (count * Byte.SIZE));
  }
}
