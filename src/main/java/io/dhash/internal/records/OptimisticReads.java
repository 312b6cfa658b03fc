package io.dhash.internal.records;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Validator;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/**
 * The lookups of records that hold no thread record, under the rules of {@link Validator}. They
 * have no scratch space, so they keep what they read in registers until it is known to be whole.
 * They leave a record that is in a backup to {@link RecordStore}. Wait-free.
 */
public final class OptimisticReads {
  /** The largest record that fits in the eight variables of {@link #read}. */
  private static final int MAX_BYTES = 8 * Long.BYTES;

  private static final ValueLayout.OfLong WORD =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private final DhashEngine engine;
  private final Validator validator;
  private final int bytes;

  public OptimisticReads(RecordStore store) {
    this.engine = store.engine;
    this.bytes = store.schema.bytes();
    this.validator =
        bytes >= Long.BYTES && bytes <= MAX_BYTES
            ? engine.validator
            : Validator.NO_OPTIMISTIC_READS;
  }

  /** Does {@link RecordStore#read}, or returns {@code FALLBACK} and writes nothing. */
  public long read(long key, MemorySegment target) {
    Validator current = validator;
    long stamp = current.stamp();
    long node =
        Validator.permitsReads(stamp)
            ? engine.findOptimistically(key, current, stamp)
            : FastPath.FALLBACK;
    if (node <= 0) {
      return current.validate(stamp) ? node : FastPath.FALLBACK;
    }
    long state = Nodes.value(node);
    int size = bytes;
    // The last word may overlap the one before it. Each test has the same result in every call.
    long last = Memory.loadEndingAt(node + Nodes.BYTES + size);
    long w0 = size > 8 ? Memory.loadPlain(node, Nodes.BYTES) : 0;
    long w1 = size > 16 ? Memory.loadPlain(node, Nodes.BYTES + 8) : 0;
    long w2 = size > 24 ? Memory.loadPlain(node, Nodes.BYTES + 16) : 0;
    long w3 = size > 32 ? Memory.loadPlain(node, Nodes.BYTES + 24) : 0;
    long w4 = size > 40 ? Memory.loadPlain(node, Nodes.BYTES + 32) : 0;
    long w5 = size > 48 ? Memory.loadPlain(node, Nodes.BYTES + 40) : 0;
    long w6 = size > 56 ? Memory.loadPlain(node, Nodes.BYTES + 48) : 0;
    if (States.isInBackup(state)
        || !RecordStore.stillHas(node, state)
        || !current.validate(stamp)) {
      return FastPath.FALLBACK;
    }
    if (state != RecordStore.ABSENT) {
      target.set(WORD, size - Long.BYTES, last);
      storeIfInside(target, size, 0, w0);
      storeIfInside(target, size, 8, w1);
      storeIfInside(target, size, 16, w2);
      storeIfInside(target, size, 24, w3);
      storeIfInside(target, size, 32, w4);
      storeIfInside(target, size, 40, w5);
      storeIfInside(target, size, 48, w6);
    }
    return state;
  }

  private static void storeIfInside(MemorySegment target, int size, int offset, long word) {
    if (size > offset + Long.BYTES) {
      target.set(WORD, offset, word);
    }
  }
}
