package io.dhash.internal.bytes;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Padding;
import io.dhash.internal.reclaim.ThreadRecord;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The scratch state with which the holder of a thread record moves bytes between records and a
 * user's buffers, so that an operation allocates nothing. A <em>buffer</em> is a {@code byte[]}, a
 * {@code MemorySegment} or a {@code DirectBuffer}, and any access to one may throw.
 *
 * <p>An operation reads the user's key once, into this object. So the key that is hashed is the key
 * that is stored, whatever happens to the buffer meanwhile.
 */
final class Workspace extends Padding {
  private static final int FIRST_KEY_BYTES = 64;

  /** The size of {@link #stage}, which is small enough to stay in the first-level cache. */
  private static final int STAGE_BYTES = 2048;

  private final BufferCalls calls;
  private byte[] key = new byte[FIRST_KEY_BYTES];
  private int keyLength;

  /** The array that bytes pass through when they cannot be copied or compared in place. */
  private byte @Nullable [] stage;

  private long @Nullable [] batch;
  private long @Nullable [] results;

  /**
   * Receives the results of loads that only prefetch, so that the compiler does not drop those
   * loads.
   */
  long sink;

  /** Holds the encoded sum for {@link BytesStore#add}. */
  final byte[] word = new byte[Long.BYTES];

  @Nullable Versions versions;

  /** The fast path of calls that pin this record. A handle has its own. */
  @Nullable ArrayFastPath fastPath;

  private Workspace(ThreadRecord thread) {
    this.calls = new BufferCalls(thread);
  }

  static Workspace of(ThreadRecord thread) {
    if (thread.attachment instanceof Workspace work) {
      return work;
    }
    Workspace work = new Workspace(thread);
    thread.attachment = work;
    return work;
  }

  void setKey(Object buffer, long offset, int length) {
    if (length > key.length) {
      key = new byte[2 * Integer.highestOneBit(length)];
    }
    fetch(buffer, offset, key, length);
    keyLength = length;
  }

  /** An array that starts with the key. */
  byte[] key() {
    return key;
  }

  int keyLength() {
    return keyLength;
  }

  boolean isKeyOf(long record) {
    return Records.keyLength(record) == keyLength && Records.matches(record, 0, key, keyLength);
  }

  /** The array for the fingerprints, and then the groups, of one batch of lookups. */
  long[] batch() {
    if (batch == null) {
      batch = new long[LongEngine.BATCH];
    }
    return batch;
  }

  /** The array for the index's values in that batch. */
  long[] results() {
    if (results == null) {
      results = new long[LongEngine.BATCH];
    }
    return results;
  }

  /** Fills part of the payload of a record that is not yet published. */
  void copyIn(Object buffer, long offset, long record, int position, int length) {
    for (int done = 0, run; done < length; done += run) {
      run = Records.runAt(position + done, length - done);
      long address = Records.addressOf(record, position + done);
      if (buffer instanceof byte[] array) {
        Memory.copyIn(array, (int) offset + done, address, run);
      } else if (buffer instanceof MemorySegment segment) {
        Memory.copyIn(segment, offset + done, address, run);
      } else {
        run = Math.min(run, STAGE_BYTES);
        fetch(buffer, offset + done, stage(), run);
        Memory.copyIn(stage(), 0, address, run);
      }
    }
  }

  void copyOut(long record, int position, Object buffer, long offset, int length) {
    for (int done = 0, run; done < length; done += run) {
      run = Records.runAt(position + done, length - done);
      long address = Records.addressOf(record, position + done);
      if (buffer instanceof byte[] array) {
        Memory.copyOut(address, array, (int) offset + done, run);
      } else if (buffer instanceof MemorySegment segment) {
        Memory.copyOut(address, segment, offset + done, run);
      } else {
        run = Math.min(run, STAGE_BYTES);
        Memory.copyOut(address, stage(), 0, run);
        calls.putBytes((MutableDirectBuffer) buffer, (int) offset + done, stage(), run);
      }
    }
  }

  /**
   * Whether a record's value equals that range of the buffer. The record must have the workspace's
   * key.
   */
  boolean isValueOf(long record, Object buffer, long offset, int length) {
    boolean equal = Records.valueLength(record) == length;
    for (int done = 0; equal && done < length; done += STAGE_BYTES) {
      int run = Math.min(STAGE_BYTES, length - done);
      fetch(buffer, offset + done, stage(), run);
      equal = Records.matches(record, keyLength + done, stage(), run);
    }
    return equal;
  }

  int sizeOf(Object buffer) {
    if (buffer instanceof byte[] array) {
      return array.length;
    }
    return buffer instanceof MemorySegment segment
        ? (int) Math.min(segment.byteSize(), Integer.MAX_VALUE)
        : calls.capacity((DirectBuffer) buffer);
  }

  int roomIn(Object target) {
    return target instanceof MutableDirectBuffer buffer && calls.isExpandable(buffer)
        ? Integer.MAX_VALUE
        : sizeOf(target);
  }

  /** Copies a range of a user's buffer to the start of an array. */
  private void fetch(Object buffer, long offset, byte[] target, int length) {
    if (buffer instanceof byte[] array) {
      System.arraycopy(array, (int) offset, target, 0, length);
    } else if (buffer instanceof MemorySegment segment) {
      MemorySegment.copy(segment, ValueLayout.JAVA_BYTE, offset, target, 0, length);
    } else {
      calls.getBytes((DirectBuffer) buffer, (int) offset, target, length);
    }
  }

  private byte[] stage() {
    if (stage == null) {
      stage = new byte[STAGE_BYTES];
    }
    return stage;
  }
}
