package io.dhash.internal.bytes;

import static java.util.Objects.requireNonNull;

import io.dhash.internal.reclaim.ThreadRecord;
import java.util.function.LongBinaryOperator;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Calls the methods of an Agrona buffer in the middle of an operation. The buffer's class may be a
 * user's, and may call the map, so each call goes through {@link ThreadRecord#invokeUserCode}.
 * Bytes are copied to or from the start of an array, so that no buffer learns an address in the
 * map.
 *
 * <p>The operators are made once, and take their object arguments from fields, so that a call
 * allocates nothing.
 */
final class BufferCalls {
  private final ThreadRecord thread;
  private final LongBinaryOperator get = this::get;
  private final LongBinaryOperator put = this::put;
  private final LongBinaryOperator capacity = this::measure;
  private final LongBinaryOperator expandable = this::askIfExpandable;
  private @Nullable DirectBuffer buffer;
  private byte @Nullable [] array;

  BufferCalls(ThreadRecord thread) {
    this.thread = thread;
  }

  void getBytes(DirectBuffer source, int index, byte[] target, int length) {
    call(get, source, index, target, length);
  }

  void putBytes(MutableDirectBuffer target, int index, byte[] source, int length) {
    call(put, target, index, source, length);
  }

  int capacity(DirectBuffer measured) {
    return (int) call(capacity, measured, 0, null, 0);
  }

  boolean isExpandable(MutableDirectBuffer target) {
    return call(expandable, target, 0, null, 0) != 0;
  }

  private long call(
      LongBinaryOperator method,
      DirectBuffer userBuffer,
      int index,
      byte @Nullable [] ownArray,
      int length) {
    buffer = userBuffer;
    array = ownArray;
    try {
      return thread.invokeUserCode(method, index, length);
    } finally {
      buffer = null;
    }
  }

  private long measure(long unusedIndex, long unusedLength) {
    return requireNonNull(buffer).capacity();
  }

  private long askIfExpandable(long unusedIndex, long unusedLength) {
    return ((MutableDirectBuffer) requireNonNull(buffer)).isExpandable() ? 1 : 0;
  }

  private long get(long index, long length) {
    requireNonNull(buffer).getBytes((int) index, requireNonNull(array), 0, (int) length);
    return 0;
  }

  private long put(long index, long length) {
    ((MutableDirectBuffer) requireNonNull(buffer))
        .putBytes((int) index, requireNonNull(array), 0, (int) length);
    return 0;
  }
}
