package io.dhash.internal.memory;

import io.dhash.stress.seam.Probe.Access;
import io.dhash.stress.seam.Seam;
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

  private Memory() {}

  public static long loadPlain(long address, int field) {
    Seam.before(Access.LOAD_PLAIN, (address & ADDRESS_MASK) + field, 0);
    return (long) WORD.get(ALL, (address & ADDRESS_MASK) + field);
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
}
