package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.layout.Layout.Node;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.layout.Layout.RecordState;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.memory.FileView;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Looks up a record as {@code native-layout/README.md} specifies. The caller has announced an
 * epoch. A lookup repeats only if a write has made a step, so it needs nothing of the owner.
 */
final class RecordSearch {
  private final FileView view;
  private final TableSearch tables;
  private final int recordBytes;
  private final long backupBytes;

  /**
   * For each seat, the array that holds a record until it is known to be whole, or null before its
   * first use. A seat serves one lookup at a time, and taking and leaving it order the accesses to
   * its array.
   */
  private final byte[] @Nullable [] stages = new byte[Roster.MAX_SEATS][];

  RecordSearch(FileView view, TableSearch tables, int recordBytes) {
    this.view = view;
    this.tables = tables;
    this.recordBytes = recordBytes;
    this.backupBytes = view.loadVolatile(RecordHeader.BACKUP_BYTES);
    if (Long.bitCount(backupBytes) != 1
        || backupBytes < Backup.RECORD + recordBytes
        || backupBytes > Descriptor.FIRST_CHUNK_BYTES) {
      throw Attachment.damaged("its backups have " + backupBytes + " bytes");
    }
  }

  /** Copies one whole state of the record, or returns false and writes nothing. */
  boolean get(int seatIndex, long key, MemorySegment target) {
    long node = tables.find(key);
    if (node == 0) {
      return false;
    }
    byte[] stage = stageOf(seatIndex);
    for (long state; (state = view.loadVolatile(node + Node.VALUE)) != 0; ) {
      view.copyOut(placeOf(node, state), stage, 0, recordBytes);
      // This fence pairs with the one in RecordStore.beforeOverwriting. If the copy saw a store
      // that
      // followed that fence, the load below sees that the value has changed.
      VarHandle.acquireFence();
      if (view.loadVolatile(node + Node.VALUE) == state) {
        MemorySegment.copy(stage, 0, target, ValueLayout.JAVA_BYTE, 0, recordBytes);
        return true;
      }
    }
    return false;
  }

  /** The offset of the record, for as long as the node has this state. */
  private long placeOf(long node, long state) {
    if ((state & RecordState.PRESENT) == 0) {
      throw Attachment.damaged("a record has the state " + state);
    }
    if ((state & RecordState.IN_BACKUP) == 0) {
      return node + Node.BYTES;
    }
    long index = (state >>> RecordState.INDEX_SHIFT) & (RecordState.MAX_BACKUPS - 1);
    return tables.element(RecordHeader.BACKUP_DIRECTORY, index, backupBytes) + Backup.RECORD;
  }

  private byte[] stageOf(int seatIndex) {
    byte[] stage = stages[seatIndex];
    if (stage == null) {
      stage = new byte[recordBytes];
      stages[seatIndex] = stage;
    }
    return stage;
  }
}
