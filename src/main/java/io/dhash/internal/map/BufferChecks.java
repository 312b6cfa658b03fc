package io.dhash.internal.map;

import static io.dhash.internal.layout.Layout.Entry.MAX_KEY_BYTES;

import java.lang.foreign.MemorySegment;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Checks the arguments of operations on bytes and records. The checks run before the call takes a
 * thread record, since a buffer's methods may be a user's code.
 */
public final class BufferChecks {
  private final MapAccess access;

  BufferChecks(MapAccess access) {
    this.access = access;
  }

  /** Checks a version that a user has given as the condition of a write, and returns it. */
  public long condition(long version) {
    if (version < 0) {
      throw refusal("version must be from 0 to " + Long.MAX_VALUE + ", but is " + version);
    }
    return version;
  }

  /** The array's length, or 0 for null. The range check that follows reports the null. */
  public static int lengthOf(byte @Nullable [] array) {
    return array == null ? 0 : array.length;
  }

  /** Returns the argument, or throws if it is null. */
  public <T> T present(String name, @Nullable T argument) {
    if (argument == null) {
      throw refusal(name + " must not be null");
    }
    return argument;
  }

  void checkBatch(String name, int length, Object[] keys) {
    checkLength(name, length, keys.length);
  }

  void checkLength(String name, int length, int least) {
    if (length < least) {
      throw refusal(name + ".length must be at least " + least + ", but is " + length);
    }
  }

  /** Checks a segment that is to hold {@code count} records, one after the other. */
  void checkRecords(String name, MemorySegment segment, int count, int bytes, boolean written) {
    if (present(name, segment).byteSize() < (long) count * bytes) {
      throw refusal(
          name
              + " must have at least "
              + (long) count * bytes
              + " bytes, but has "
              + segment.byteSize());
    }
    if (written && segment.isReadOnly()) {
      throw refusal(name + " must not be read-only");
    }
  }

  void checkKey(Object key, long at, int length) {
    checkRange("key", key, at, length, MAX_KEY_BYTES);
  }

  void checkTarget(Object target, long at, int room) {
    boolean grows = target instanceof MutableDirectBuffer buffer && buffer.isExpandable();
    checkRange(
        "target",
        at,
        room,
        Integer.MAX_VALUE,
        grows ? Integer.MAX_VALUE : sizeOf("target", target));
  }

  public void checkRange(String name, Object buffer, long at, int length, int maxLength) {
    checkRange(name, at, length, maxLength, sizeOf(name, buffer));
  }

  private void checkRange(String name, long at, int length, int maxLength, long size) {
    if (length < 0 || length > maxLength || at < 0 || at > size - length) {
      throw badRange(name, at, length, maxLength, size);
    }
  }

  private long sizeOf(String name, Object buffer) {
    if (buffer instanceof byte[] array) {
      return array.length;
    }
    if (buffer instanceof MemorySegment segment) {
      return segment.byteSize();
    }
    if (access.engine.reclaimer().isClosed()) {
      // Throw for the closed map before capacity() runs any of the user's code.
      access.checkOpen();
    }
    return ((DirectBuffer) present(name, buffer)).capacity();
  }

  private IllegalArgumentException badRange(
      String name, long at, int length, int maxLength, long size) {
    return refusal(
        length < 0 || length > maxLength
            ? "the %s's length must be from 0 to %d, but is %d".formatted(name, maxLength, length)
            : "the %s's %d bytes at offset %d must lie within its buffer's %d"
                .formatted(name, length, at, size));
  }

  /**
   * Returns the exception for a bad argument, but throws if the map is closed, which takes
   * precedence.
   */
  public IllegalArgumentException refusal(String message) {
    access.checkOpen();
    return new IllegalArgumentException(message);
  }
}
