package io.dhash.internal.bytes;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * An iteration that copies the entries of one fingerprint at a time, and keeps no address between
 * its steps. Threads must not share it: one could read an address that the other had found, after
 * the other's call has ended and the memory has been reused.
 */
public final class EntryWalk {
  private final Index index;
  private final Walk walk;
  private final boolean withValues;
  private final Queue<Entry> copied = new ArrayDeque<>();

  /** Copies of a key and its value. */
  @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
  public record Entry(byte[] key, byte[] value) {}

  EntryWalk(Index index, Walk walk, boolean withValues) {
    this.withValues = withValues;
    this.index = index;
    this.walk = walk;
  }

  /** Returns an entry that {@link #advance} has copied, or null. */
  public @Nullable Entry poll() {
    return copied.poll();
  }

  /** Takes a bounded step, which may copy entries. Returns false at the end. */
  public boolean advance(ThreadRecord thread) {
    Walk.Step step = walk.advance(thread);
    long group = step == Walk.Step.ENTRY ? index.groupOf(walk.value()) : 0;
    for (int i = Groups.size(group) - 1; i >= 0; i--) {
      long record = Groups.member(group, i);
      byte[] key = Records.toArray(record, 0, Records.keyLength(record));
      copied.add(new Entry(key, withValues ? BytesStore.value(record) : new byte[0]));
    }
    return step != Walk.Step.END;
  }
}
