package io.dhash.internal.records;

import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;

/**
 * The segments that {@code update} lends to a user's function. They are reused, so that an update
 * allocates nothing, and so one that escapes must be harmless. Each is apart from the map, serves
 * one thread, throws on any other, and stays valid for as long as anything refers to it.
 */
public final class PrivateCopies {
  private final MemoryLayout layout;

  /**
   * Each thread's copies that are not in use. It needs more than one if a function calls {@code
   * update}. A thread keeps its value for long, so that must hold no class of this library.
   */
  private final ThreadLocal<Deque<MemorySegment>> unused = ThreadLocal.withInitial(ArrayDeque::new);

  public PrivateCopies(MemoryLayout layout) {
    this.layout = layout;
  }

  /**
   * The calling thread's unused copies, to take one from with {@link #take} and to push it back.
   */
  public Deque<MemorySegment> ofThisThread() {
    return unused.get();
  }

  @SuppressWarnings("restricted")
  public MemorySegment take(Deque<MemorySegment> own) {
    MemorySegment copy = own.poll();
    if (copy != null) {
      return copy;
    }
    // The collector frees the memory. The confined arena is never closed, and only keeps other
    // threads out. Its action never runs either: it is a consumer from the JDK that refers to the
    // memory, which therefore lives as long as any slice of the copy.
    MemorySegment memory = Arena.ofAuto().allocate(layout);
    return memory.reinterpret(Arena.ofConfined(), Stream.<MemorySegment>builder().add(memory));
  }
}
