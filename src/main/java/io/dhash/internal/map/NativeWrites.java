package io.dhash.internal.map;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.layout.Layout.Outcome;
import io.dhash.internal.layout.Layout.Upcall;
import io.dhash.internal.share.Upcalls;
import java.lang.foreign.MemorySegment;

/**
 * Does the writes that native code asks for, as plain calls, and turns their results and exceptions
 * into the codes of {@link Outcome}.
 */
public final class NativeWrites {
  /** The whole address space. A C pointer is an offset into it, so a write needs no new segment. */
  @SuppressWarnings("restricted")
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private NativeWrites() {}

  public static Upcalls.Target to(LongCalls map, Class<? extends RuntimeException> full) {
    return guarded(
        map.access,
        full,
        (upcall, key, value, expected, _) -> write(map, upcall, key, value, expected));
  }

  public static Upcalls.Target to(BytesCalls map, Class<? extends RuntimeException> full) {
    return guarded(
        map.access,
        full,
        (upcall, key, keyLength, value, length) ->
            write(map, upcall, key, keyLength, value, length));
  }

  /**
   * Refuses every write, since none is for records. Like the other targets it refers to its map, so
   * the cleaner does not close a map that native code may be reading.
   */
  public static Upcalls.Target to(RecordCalls map, Class<? extends RuntimeException> full) {
    return guarded(map.access, full, (_, _, _, _, _) -> Outcome.KIND);
  }

  private static int write(LongCalls map, int upcall, long key, long value, long expected) {
    long missing = map.missing;
    // The upcalls before REMOVE are those that store a value.
    if (value == missing && upcall < Upcall.REMOVE) {
      return Outcome.ARGUMENT;
    }
    return switch (upcall) {
      case Upcall.PUT -> {
        var _ = map.insert(key, value, /* onlyIfAbsent= */ false);
        yield Outcome.OK;
      }
      case Upcall.PUT_IF_ABSENT ->
          map.insert(key, value, /* onlyIfAbsent= */ true) == missing
              ? Outcome.OK
              : Outcome.CONFLICT;
      case Upcall.REPLACE ->
          map.updateIfEqual(key, expected, value) ? Outcome.OK : Outcome.CONFLICT;
      case Upcall.REMOVE ->
          map.update(key, missing, missing) != missing ? Outcome.OK : Outcome.ABSENT;
      default -> Outcome.KIND;
    };
  }

  private static int write(
      BytesCalls map, int upcall, long key, long keyLength, long value, long length) {
    if (upcall != Upcall.PUT_BYTES && upcall != Upcall.REMOVE_BYTES) {
      return Outcome.KIND;
    }
    if (!isRange(key, keyLength, Layout.Entry.MAX_KEY_BYTES)
        || !isRange(value, length, Layout.Entry.MAX_VALUE_BYTES)) {
      return Outcome.ARGUMENT;
    }
    if (upcall == Upcall.REMOVE_BYTES) {
      return map.delete(ALL, key, (int) keyLength, BytesStore.ALWAYS) ? Outcome.OK : Outcome.ABSENT;
    }
    var _ = map.write(ALL, key, (int) keyLength, BytesStore.ALWAYS, ALL, value, (int) length);
    return Outcome.OK;
  }

  private static boolean isRange(long pointer, long length, int max) {
    return length >= 0 && length <= max && (pointer > 0 || (pointer == 0 && length == 0));
  }

  /** Turns the exceptions of a full or closed map into codes. {@link Upcalls} logs any other. */
  private static Upcalls.Target guarded(
      MapAccess map, Class<? extends RuntimeException> full, Upcalls.Target writes) {
    return (upcall, a, b, c, d) -> {
      try {
        return writes.call(upcall, a, b, c, d);
      } catch (RuntimeException failure) {
        if (full.isInstance(failure)) {
          return Outcome.FULL;
        }
        if (failure instanceof IllegalStateException && map.engine.reclaimer().isClosed()) {
          return Outcome.CLOSED;
        }
        throw failure;
      }
    };
  }
}
