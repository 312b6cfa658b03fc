package io.dhash;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A kind of buffer. It calls a map's overload for that kind, so that one test can cover all kinds.
 */
enum Carrier {
  ARRAY,
  HEAP_SEGMENT,
  NATIVE_SEGMENT,
  AGRONA;

  /** Bytes around each range, which no call may read or write. */
  private static final int MARGIN = 3;

  /**
   * Calls a method by name. Each array argument is passed as a range of a buffer, and is copied
   * back afterwards.
   */
  Object call(BytesOperations target, String name, Object... arguments) {
    List<Object> actual = new ArrayList<>();
    List<Runnable> copiesBack = new ArrayList<>();
    for (Object argument : arguments) {
      if (this != ARRAY && argument instanceof byte[] bytes) {
        MemorySegment whole = allocate(bytes.length + 2 * MARGIN).fill((byte) 7);
        MemorySegment range = whole.asSlice(MARGIN, bytes.length);
        range.copyFrom(MemorySegment.ofArray(bytes));
        actual.addAll(List.of(this == AGRONA ? wrap(whole) : whole, MARGIN, bytes.length));
        copiesBack.add(() -> copyBack(whole, range, bytes));
      } else {
        actual.add(argument);
      }
    }
    Object result = invoke(target, name, actual.toArray());
    copiesBack.forEach(Runnable::run);
    return result;
  }

  private MemorySegment allocate(int bytes) {
    return this == HEAP_SEGMENT
        ? MemorySegment.ofArray(new byte[bytes])
        : Arena.ofAuto().allocate(bytes);
  }

  private static DirectBuffer wrap(MemorySegment segment) {
    ByteBuffer buffer = segment.asByteBuffer();
    return new UnsafeBuffer(buffer);
  }

  private static void copyBack(MemorySegment whole, MemorySegment range, byte[] bytes) {
    if (whole.get(ValueLayout.JAVA_BYTE, MARGIN - 1) != 7
        || whole.get(ValueLayout.JAVA_BYTE, whole.byteSize() - MARGIN) != 7) {
      throw new AssertionError("a call wrote outside its range");
    }
    MemorySegment.ofArray(bytes).copyFrom(range);
  }

  private static Object invoke(BytesOperations target, String name, Object[] arguments) {
    Method method =
        Arrays.stream(BytesOperations.class.getMethods())
            .filter(m -> m.getName().equals(name) && m.getParameterCount() == arguments.length)
            .filter(m -> m.getParameterTypes()[0].isInstance(arguments[0]))
            .findFirst()
            .orElseThrow();
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw (RuntimeException) e.getCause();
    } catch (IllegalAccessException e) {
      throw new LinkageError(name, e);
    }
  }
}
