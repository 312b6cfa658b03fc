package io.dhash;

import io.dhash.internal.layout.Layout.Outcome;
import io.dhash.internal.layout.Layout.Upcall;
import io.dhash.internal.share.Upcalls;
import java.lang.foreign.MemorySegment;

/**
 * Does the writes that native code asks for as plain calls, and turns their refusals into codes.
 */
final class NativeWrites {
  /** A pointer is an offset into this, so that a write allocates nothing. */
  @SuppressWarnings("restricted")
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private NativeWrites() {}

  static Upcalls.Target to(LongMap map) {
    return guarded(
        map, (upcall, key, value, expected, _) -> write(map, upcall, key, value, expected));
  }

  static Upcalls.Target to(BytesMap map) {
    return guarded(
        map.index,
        (upcall, key, keyLength, value, length) ->
            write(map, upcall, key, keyLength, value, length));
  }

  private static int write(LongMap map, int upcall, long key, long value, long expected) {
    long missing = map.engine.missingValue();
    if (value == missing && upcall < Upcall.REMOVE) {
      return Outcome.ARGUMENT;
    }
    return switch (upcall) {
      case Upcall.PUT -> {
        map.put(key, value);
        yield Outcome.OK;
      }
      case Upcall.PUT_IF_ABSENT ->
          map.putIfAbsent(key, value) == missing ? Outcome.OK : Outcome.CONFLICT;
      case Upcall.REPLACE -> map.replace(key, expected, value) ? Outcome.OK : Outcome.CONFLICT;
      case Upcall.REMOVE -> map.remove(key) != missing ? Outcome.OK : Outcome.ABSENT;
      default -> Outcome.KIND;
    };
  }

  private static int write(
      BytesMap map, int upcall, long key, long keyLength, long value, long length) {
    if (upcall != Upcall.PUT_BYTES && upcall != Upcall.REMOVE_BYTES) {
      return Outcome.KIND;
    }
    if (!isRange(key, keyLength, BytesMap.MAX_KEY_BYTES)
        || !isRange(value, length, BytesMap.MAX_VALUE_BYTES)) {
      return Outcome.ARGUMENT;
    }
    if (upcall == Upcall.REMOVE_BYTES) {
      return map.remove(ALL, key, (int) keyLength) ? Outcome.OK : Outcome.ABSENT;
    }
    map.put(ALL, key, (int) keyLength, ALL, value, (int) length);
    return Outcome.OK;
  }

  private static boolean isRange(long pointer, long length, int max) {
    return length >= 0 && length <= max && (pointer > 0 || (pointer == 0 && length == 0));
  }

  private static Upcalls.Target guarded(LongOperations map, Upcalls.Target writes) {
    return (upcall, a, b, c, d) -> {
      try {
        return writes.call(upcall, a, b, c, d);
      } catch (MapFullException full) {
        return Outcome.FULL;
      } catch (IllegalStateException failure) {
        if (map.engine.reclaimer().isClosed()) {
          return Outcome.CLOSED;
        }
        throw failure;
      }
    };
  }
}
