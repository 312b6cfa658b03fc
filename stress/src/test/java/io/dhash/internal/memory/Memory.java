package io.dhash.internal.memory;

import io.dhash.stress.seam.Probe.Access;
import io.dhash.stress.seam.Seam;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Stands before the library's class of this name on the class path of the tests, and shows each
 * access to the {@link Seam}. So the shipped code has no hooks.
 */
public final class Memory {
  public static final long ADDRESS_MASK = (1L << 48) - Long.BYTES;

  public static final int CACHE_LINE = 128;

  @SuppressWarnings("restricted")
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final VarHandle WORD =
      ValueLayout.JAVA_LONG
          .withOrder(ByteOrder.LITTLE_ENDIAN)
          .varHandle()
          .withInvokeExactBehavior();

  private static final VarHandle UNALIGNED_WORD =
      ValueLayout.JAVA_LONG_UNALIGNED
          .withOrder(ByteOrder.LITTLE_ENDIAN)
          .varHandle()
          .withInvokeExactBehavior();

  private static final VarHandle INT =
      ValueLayout.JAVA_INT.withOrder(ByteOrder.LITTLE_ENDIAN).varHandle().withInvokeExactBehavior();

  private static final long INT_ADDRESS_MASK = ADDRESS_MASK | Integer.BYTES;
  private static final long BYTE_ADDRESS_MASK = ADDRESS_MASK | (Long.BYTES - 1);

  private Memory() {}

  public static long loadPlain(long address, int field) {
    Seam.before(Access.LOAD_PLAIN, (address & ADDRESS_MASK) + field, 0);
    return (long) WORD.get(ALL, (address & ADDRESS_MASK) + field);
  }

  public static long loadAcquire(long address) {
    return loadVolatile(address, 0);
  }

  public static long loadVolatile(long address, int field) {
    Seam.before(Access.LOAD_VOLATILE, (address & ADDRESS_MASK) + field, 0);
    return (long) WORD.getVolatile(ALL, (address & ADDRESS_MASK) + field);
  }

  public static void storePlain(long address, int field, long value) {
    Seam.before(Access.STORE_PLAIN, (address & ADDRESS_MASK) + field, value);
    WORD.set(ALL, (address & ADDRESS_MASK) + field, value);
  }

  public static void storeRelease(long address, int field, long value) {
    Seam.before(Access.STORE_RELEASE, (address & ADDRESS_MASK) + field, value);
    WORD.setRelease(ALL, (address & ADDRESS_MASK) + field, value);
  }

  public static boolean casVolatile(long address, int field, long expected, long value) {
    Seam.before(Access.CAS, (address & ADDRESS_MASK) + field, value);
    return (boolean) WORD.compareAndSet(ALL, (address & ADDRESS_MASK) + field, expected, value);
  }

  public static long addVolatile(long address, int field, long delta) {
    Seam.before(Access.ADD, (address & ADDRESS_MASK) + field, delta);
    return (long) WORD.getAndAdd(ALL, (address & ADDRESS_MASK) + field, delta);
  }

  public static long loadEndingAt(long end) {
    Seam.before(Access.LOAD_PLAIN, (end - 1) & ADDRESS_MASK, 0);
    return (long) UNALIGNED_WORD.get(ALL, (end - Long.BYTES) & BYTE_ADDRESS_MASK);
  }

  public static void storeEndingAt(long end, long value) {
    Seam.before(Access.STORE_PLAIN, (end - 1) & ADDRESS_MASK, 0);
    UNALIGNED_WORD.set(ALL, (end - Long.BYTES) & BYTE_ADDRESS_MASK, value);
  }

  public static int loadInt(long address) {
    Seam.before(Access.LOAD_PLAIN, address & ADDRESS_MASK, 0);
    return (int) INT.get(ALL, address & INT_ADDRESS_MASK);
  }

  public static void storeInt(long address, int value) {
    Seam.before(Access.STORE_PLAIN, address & ADDRESS_MASK, value);
    INT.set(ALL, address & INT_ADDRESS_MASK, value);
  }

  public static void copyIn(byte[] source, int offset, long address, int length) {
    beforeRange(Access.STORE_PLAIN, address, length);
    MemorySegment.copy(
        source, offset, ALL, ValueLayout.JAVA_BYTE, address & BYTE_ADDRESS_MASK, length);
  }

  public static void copyIn(MemorySegment source, long offset, long address, int length) {
    beforeRange(Access.STORE_PLAIN, address, length);
    MemorySegment.copy(source, offset, ALL, address, length);
  }

  public static void copyOut(long address, byte[] target, int offset, int length) {
    beforeRange(Access.LOAD_PLAIN, address, length);
    MemorySegment.copy(
        ALL, ValueLayout.JAVA_BYTE, address & BYTE_ADDRESS_MASK, target, offset, length);
  }

  public static void copyOut(long address, MemorySegment target, long offset, int length) {
    beforeRange(Access.LOAD_PLAIN, address, length);
    MemorySegment.copy(ALL, address, target, offset, length);
  }

  public static void copy(long from, long to, int length) {
    beforeRange(Access.LOAD_PLAIN, from, length);
    beforeRange(Access.STORE_PLAIN, to, length);
    MemorySegment.copy(ALL, from, ALL, to, length);
  }

  @SuppressWarnings("restricted")
  public static MemorySegment view(long address, int length, Arena lifetime) {
    beforeRange(Access.LOAD_PLAIN, address, length);
    return MemorySegment.ofAddress(address).reinterpret(length, lifetime, null).asReadOnly();
  }

  /** Shows the last word of a range, which lies in the same cell or block as all the others. */
  private static void beforeRange(Access access, long address, int length) {
    if (length > 0) {
      Seam.before(access, (address + length - 1) & ADDRESS_MASK, 0);
    }
  }
}
