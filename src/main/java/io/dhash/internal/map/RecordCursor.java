package io.dhash.internal.map;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.records.RecordStore;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * An iteration over a map of records: the engine lists the keys, and a lookup copies each record.
 * Each step is a call of its own, so an idle cursor holds nothing up.
 */
public final class RecordCursor {
  private final RecordCalls map;
  private final LongCursor keys;
  private final MemorySegment copy;
  private final MemorySegment readOnly;

  RecordCursor(RecordCalls map, Walk walk) {
    this.map = map;
    this.keys = new LongCursor(map.access, walk);
    // An array of longs is as aligned as any field, but a layout may ask for more.
    this.copy =
        map.layout.byteAlignment() > Long.BYTES
            ? Arena.ofAuto().allocate(map.layout)
            : MemorySegment.ofArray(new long[map.store.schema.words()])
                .asSlice(0, map.layout.byteSize());
    this.readOnly = copy.asReadOnly();
  }

  /** Moves to the next entry and copies it. Returns false if there is none. */
  public boolean next() {
    while (keys.next()) {
      if (map.read(keys.key(), copy) != RecordStore.ABSENT) {
        return true;
      }
    }
    return false;
  }

  public long key() {
    return keys.key();
  }

  /** The copy, which the next step overwrites. */
  public MemorySegment record() {
    var _ = keys.key(); // Throws unless the cursor is at an entry.
    return readOnly;
  }
}
