package io.dhash;

import static io.dhash.internal.map.Arguments.inRange;
import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.bytes.Records;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A value in place, read-only, for the length of one {@link BytesOperations#read(byte[], Consumer)
 * read}. Numbers are little-endian, at any alignment.
 *
 * <p>On another thread, or once the reader has returned, every method but {@link #toString} throws
 * {@link IllegalStateException}. An index outside the value throws {@link
 * IllegalArgumentException}.
 */
public final class ValueView {
  private final Thread owner = Thread.currentThread();
  private final long record;
  private final int start;
  private final int length;
  private final long version;

  // Only the owner touches these.
  private boolean ended;
  private @Nullable Arena arena;

  private ValueView(long record, int start, int length, long version) {
    this.record = record;
    this.start = start;
    this.length = length;
    this.version = version;
  }

  /** Each read gets a new view, so that one which has escaped never comes to life again. */
  static BytesStore.RecordReader lendingTo(Consumer<? super ValueView> reader) {
    return (record, start, length, version) -> {
      ValueView view = new ValueView(record, start, length, version);
      try {
        reader.accept(view);
      } finally {
        view.ended = true;
        if (view.arena != null) {
          view.arena.close();
        }
      }
    };
  }

  /** {@return the number of bytes in the value} */
  public int length() {
    checkUsable();
    return length;
  }

  /** {@return the version of this value} */
  public long version() {
    checkUsable();
    return version;
  }

  /** Returns the byte at {@code index}. */
  public byte getByte(int index) {
    return (byte) Records.load(record, position(index, Byte.BYTES), Byte.BYTES);
  }

  /** Returns the four bytes from {@code index} on. */
  public int getInt(int index) {
    return (int) Records.load(record, position(index, Integer.BYTES), Integer.BYTES);
  }

  /** Returns the eight bytes from {@code index} on. */
  public long getLong(int index) {
    return Records.load(record, position(index, Long.BYTES), Long.BYTES);
  }

  /** Copies {@code count} bytes from {@code index} on to {@code target}, at {@code offset}. */
  public void getBytes(int index, byte[] target, int offset, int count) {
    checkUsable();
    inRange("count", count, 0, Math.min(length, notNull("target", target).length));
    inRange("offset", offset, 0, target.length - count);
    Records.copyOut(record, position(index, count), target, offset, count);
  }

  /**
   * Returns the value's bytes in order, as read-only segments that end with this view. An empty
   * value has none. There is one if key and value have at most 16,340 bytes together.
   *
   * @return an unmodifiable list
   */
  public List<MemorySegment> segments() {
    checkUsable();
    if (arena == null) {
      arena = Arena.ofConfined();
    }
    return Records.views(record, start, length, arena);
  }

  /** {@return the length and the version, and none of the bytes} */
  @Override
  public String toString() {
    return "ValueView[length=" + length + ", version=" + version + "]";
  }

  private int position(int index, int count) {
    checkUsable();
    if (index < 0 || index > length - count) {
      throw new IllegalArgumentException(
          "%d bytes at index %d must lie within the value's %d".formatted(count, index, length));
    }
    return start + index;
  }

  @SuppressWarnings("ReferenceEquality")
  private void checkUsable() {
    if (owner != Thread.currentThread() || ended) {
      throw new IllegalStateException(
          "a view is closed to all but the reader that it was given to");
    }
  }
}
