package io.dhash.internal.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Every raw access to native memory: aligned, little-endian 64-bit words at absolute addresses.
 *
 * <p>Nothing here checks that an address is mapped. Callers stay safe by touching a region only
 * while they hold a reader slot.
 *
 * <p>All accesses go through one constant segment that spans the address space. Masking the address
 * proves to the compiler that it is aligned and in bounds, so an access compiles to an {@code and}
 * and a move. Passing the field's offset apart lets the fields of one node share the {@code and}.
 */
public final class Memory {
  /** The bits that the address of a word may use. */
  public static final long ADDRESS_MASK = (1L << 48) - Long.BYTES;

  /** The distance that keeps two words from sharing a cache line, on Power9 and ARM too. */
  public static final int CACHE_LINE = 128;

  @SuppressWarnings("restricted")
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final VarHandle WORD =
      ValueLayout.JAVA_LONG
          .withOrder(ByteOrder.LITTLE_ENDIAN)
          .varHandle()
          .withInvokeExactBehavior();

  private Memory() {}

  /** Reads a word that was written before it was published and has not changed since. */
  public static long loadPlain(long address, int field) {
    return (long) WORD.get(ALL, (address & ADDRESS_MASK) + field);
  }

  /** Reads a word with acquire ordering, in the one order that all volatile accesses share. */
  public static long loadVolatile(long address, int field) {
    return (long) WORD.getVolatile(ALL, (address & ADDRESS_MASK) + field);
  }

  /** Writes a word that a later release or CAS publishes. */
  public static void storePlain(long address, int field, long value) {
    WORD.set(ALL, (address & ADDRESS_MASK) + field, value);
  }

  /** Writes a word after all earlier accesses of this thread. */
  public static void storeRelease(long address, int field, long value) {
    WORD.setRelease(ALL, (address & ADDRESS_MASK) + field, value);
  }

  /** Replaces a word if it holds {@code expected}. Never fails spuriously. */
  public static boolean casVolatile(long address, int field, long expected, long value) {
    return (boolean) WORD.compareAndSet(ALL, (address & ADDRESS_MASK) + field, expected, value);
  }

  /** Adds to a word and returns what it held. */
  public static long addVolatile(long address, int field, long delta) {
    return (long) WORD.getAndAdd(ALL, (address & ADDRESS_MASK) + field, delta);
  }
}
