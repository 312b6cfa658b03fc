package io.dhash.internal.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Every raw access to native memory: aligned, little-endian 64-bit words at absolute addresses, and
 * ranges of bytes.
 *
 * <p>Nothing here checks that an address is mapped. Callers stay safe by touching a region only
 * while they hold a thread record.
 *
 * <p>All accesses go through one constant segment that spans the address space. Masking the address
 * proves to the compiler that it is aligned and in bounds, so an access compiles to an {@code and}
 * and a move. A field's offset is a separate argument so that the fields of one node share the
 * {@code and}.
 *
 * <p>An access takes seven of the 15 levels of calls that C2 inlines, all inside the JDK. At the
 * end of a deep chain of calls, two of the JDK's getters ({@code maxAlignMask} and {@code
 * unsafeGetBase}) are no longer inlined, so keep the hot paths that lead here shallow.
 */
public final class Memory {
  /** The bits that the address of a word may use. */
  public static final long ADDRESS_MASK = (1L << 48) - Long.BYTES;

  /** The distance that keeps two words from sharing a cache line, on Power9 and ARM too. */
  public static final int CACHE_LINE = 128;

  /**
   * The whole address space. A new segment for each access would make lookups in a large map 11%
   * faster, but it can allocate.
   */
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

  /**
   * Reads a word without ordering. Use it for a word that has not changed since it was published,
   * or for a load that only fills the cache.
   */
  public static long loadPlain(long address, int field) {
    return (long) WORD.get(ALL, (address & ADDRESS_MASK) + field);
  }

  /** Reads a word with acquire ordering, in the one order that all volatile accesses share. */
  public static long loadVolatile(long address, int field) {
    return (long) WORD.getVolatile(ALL, (address & ADDRESS_MASK) + field);
  }

  /**
   * Reads an aligned word, and orders the read before all later accesses. That is as strong as
   * {@link #loadVolatile} if the caller's previous access was a volatile load. It has a bounds
   * check in place of the mask, which needs one register less.
   */
  public static long loadAcquire(long address) {
    long word = (long) UNALIGNED_WORD.get(ALL, address);
    VarHandle.acquireFence();
    return word;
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

  /**
   * Reads the eight bytes before {@code end}, at any alignment. Like the copies, it has no
   * ordering.
   */
  public static long loadEndingAt(long end) {
    return (long) UNALIGNED_WORD.get(ALL, (end - Long.BYTES) & BYTE_ADDRESS_MASK);
  }

  /** Writes the eight bytes before {@code end}, at any alignment and without ordering. */
  public static void storeEndingAt(long end, long value) {
    UNALIGNED_WORD.set(ALL, (end - Long.BYTES) & BYTE_ADDRESS_MASK, value);
  }

  /**
   * Reads an aligned 32-bit value without ordering, for a caller to whom a stale value does no
   * harm.
   */
  public static int loadInt(long address) {
    return (int) INT.get(ALL, address & INT_ADDRESS_MASK);
  }

  public static void storeInt(long address, int value) {
    INT.set(ALL, address & INT_ADDRESS_MASK, value);
  }

  public static void copyIn(byte[] source, int offset, long address, int length) {
    MemorySegment.copy(
        source, offset, ALL, ValueLayout.JAVA_BYTE, address & BYTE_ADDRESS_MASK, length);
  }

  public static void copyIn(MemorySegment source, long offset, long address, int length) {
    MemorySegment.copy(source, offset, ALL, address, length);
  }

  public static void copyOut(long address, byte[] target, int offset, int length) {
    MemorySegment.copy(
        ALL, ValueLayout.JAVA_BYTE, address & BYTE_ADDRESS_MASK, target, offset, length);
  }

  public static void copyOut(long address, MemorySegment target, long offset, int length) {
    MemorySegment.copy(ALL, address, target, offset, length);
  }

  public static void copy(long from, long to, int length) {
    MemorySegment.copy(ALL, from, ALL, to, length);
  }

  /** Returns these bytes in place, read-only. The arena must close before they can be freed. */
  @SuppressWarnings("restricted")
  public static MemorySegment view(long address, int length, Arena lifetime) {
    return MemorySegment.ofAddress(address).reinterpret(length, lifetime, null).asReadOnly();
  }
}
