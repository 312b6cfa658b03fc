package io.dhash.internal.map;

import io.dhash.internal.bytes.Footprint;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.Region;
import io.dhash.internal.records.RecordStore;
import io.dhash.internal.schema.SchemaFormat;
import io.dhash.internal.snapshot.Kind;
import io.dhash.internal.snapshot.SnapshotReader;
import io.dhash.internal.snapshot.SnapshotWriter;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * Writes a snapshot that fits the budget of the map that it was taken from.
 *
 * <p>An iteration can see more than the map ever held at once: it saves an entry, that entry is
 * removed, and its memory goes to a new entry that the iteration has yet to reach. If the draft is
 * too large for that reason, it is <em>trimmed</em>. It is copied to a new draft, and until that
 * fits, the copy drops each key that has been removed since, and takes a key's current value if
 * that is shorter. A draft with nothing to trim holds no more than the map held at one time, and so
 * fits.
 *
 * <p>No thread record is held during file I/O.
 */
public abstract class SnapshotSaver {
  /**
   * One trim is nearly always enough. The limit ends a save whose map keeps changing ahead of each
   * trim.
   */
  private static final int MAX_TRIMS = 8;

  private final Kind kind;

  private SnapshotSaver(Kind kind) {
    this.kind = kind;
  }

  public static void save(LongCalls map, Path file) throws IOException {
    SnapshotSaver saver = new Longs(map);
    saver.saveTo(file);
  }

  public static void save(BytesCalls map, Path file) throws IOException {
    SnapshotSaver saver = new Bytes(map);
    saver.saveTo(file);
  }

  public static void save(RecordCalls map, Path file) throws IOException {
    SnapshotSaver saver = new Structs(map);
    saver.saveTo(file);
  }

  /** Copies what precedes the entries. */
  void copyPreamble(SnapshotReader in, SnapshotWriter out) throws IOException {}

  /** Writes the first draft, by iterating over the map. */
  abstract void writeAll(SnapshotWriter out) throws IOException;

  /** Whether what has been written, less what has been trimmed, can be loaded. */
  abstract boolean fits();

  /** Copies one entry, or trims it if the draft does not fit yet. Returns whether it trimmed. */
  abstract boolean copyOrTrim(SnapshotReader in, SnapshotWriter out) throws IOException;

  private void saveTo(Path file) throws IOException {
    try (SnapshotWriter draft = new SnapshotWriter(file, kind)) {
      writeAll(draft);
      commitOrTrim(draft, file, MAX_TRIMS);
    }
  }

  private void commitOrTrim(SnapshotWriter draft, Path file, int trimsLeft) throws IOException {
    if (trimsLeft == 0 || fits()) {
      draft.commit();
      return;
    }
    try (SnapshotWriter next = new SnapshotWriter(file, kind)) {
      boolean trimmed = false;
      try (draft;
          SnapshotReader in = draft.readBack()) {
        copyPreamble(in, next);
        for (long left = in.entries(); left > 0; left--) {
          trimmed |= copyOrTrim(in, next);
        }
      }
      commitOrTrim(next, file, trimmed ? trimsLeft - 1 : 0);
    }
  }

  private static final class Longs extends SnapshotSaver {
    private final LongCalls map;
    private long entries;

    Longs(LongCalls map) {
      super(Kind.LONGS);
      this.map = map;
    }

    @Override
    void writeAll(SnapshotWriter out) throws IOException {
      for (LongCursor cursor = new LongCursor(map.access, map.access.engine.quickWalk());
          cursor.next();
          entries++) {
        out.writeEntry(cursor.key(), cursor.value());
      }
    }

    @Override
    boolean fits() {
      return entries <= map.access.engine.loadCapacity();
    }

    @Override
    boolean copyOrTrim(SnapshotReader in, SnapshotWriter out) throws IOException {
      long key = in.readLong();
      long value = in.readLong();
      if (!fits() && map.get(key) == map.missing) {
        entries--;
        return true;
      }
      out.writeEntry(key, value);
      return false;
    }
  }

  private static final class Structs extends SnapshotSaver {
    private final RecordCalls map;
    private final byte[] record;
    private final MemorySegment segment;
    private long entries;

    Structs(RecordCalls map) {
      super(Kind.RECORDS);
      this.map = map;
      this.record = new byte[map.store.schema.bytes()];
      this.segment = MemorySegment.ofArray(record);
    }

    @Override
    void writeAll(SnapshotWriter out) throws IOException {
      out.writePreamble(SchemaFormat.encode(map.store.schema));
      for (LongCursor keys = new LongCursor(map.access, map.access.engine.quickWalk());
          keys.next(); ) {
        if (map.read(keys.key(), segment) != RecordStore.ABSENT) {
          out.writeEntry(keys.key(), record);
          entries++;
        }
      }
    }

    @Override
    boolean fits() {
      return entries <= map.access.engine.loadCapacity();
    }

    @Override
    void copyPreamble(SnapshotReader in, SnapshotWriter out) throws IOException {
      out.writePreamble(in.readBytes(new byte[0], in.readLength(SchemaFormat.MAX_BYTES)));
    }

    @Override
    boolean copyOrTrim(SnapshotReader in, SnapshotWriter out) throws IOException {
      long key = in.readKey();
      boolean trim = !fits() && map.read(key, segment) == RecordStore.ABSENT;
      byte[] saved = in.readBytes(record, record.length);
      if (trim) {
        entries--;
      } else {
        out.writeEntry(key, saved);
      }
      return trim;
    }
  }

  private static final class Bytes extends SnapshotSaver {
    private final BytesCalls map;
    private final Footprint footprint;

    /**
     * The last result of {@link Footprint#fitsTheBudget}, which is too slow to call for each entry.
     */
    private boolean fits;

    Bytes(BytesCalls map) {
      super(Kind.BYTES);
      this.map = map;
      this.footprint = map.store.newFootprint();
    }

    @Override
    void writeAll(SnapshotWriter out) throws IOException {
      LongEngine engine = map.access.engine;
      Region region = engine.allocator().region();
      // The quick walk can repeat a key. A trim cannot detect the duplicate, and a nearly full map
      // has no room for it, so use that walk only while the map is under half of its budget.
      Walk walk =
          region.committedBytes() < region.budget() / 2 ? engine.quickWalk() : engine.walk();
      BytesCursor cursor =
          new BytesCursor(map.access, map.store.entries(walk, /* withValues= */ true));
      while (cursor.next()) {
        out.writeEntry(cursor.key(), cursor.value());
        footprint.add(cursor.key().length + cursor.value().length);
      }
      fits = footprint.fitsTheBudget();
    }

    @Override
    boolean fits() {
      return fits;
    }

    @Override
    boolean copyOrTrim(SnapshotReader in, SnapshotWriter out) throws IOException {
      int keyLength = in.readLength(Layout.Entry.MAX_KEY_BYTES);
      int valueLength = in.readLength(Layout.Entry.MAX_VALUE_BYTES);
      byte[] key = in.readBytes(new byte[0], keyLength);
      byte[] saved = in.readBytes(new byte[0], valueLength);
      byte[] present = fits ? saved : map.valueOf(key);
      if (present != null && present.length >= valueLength) {
        out.writeEntry(key, saved);
        return false;
      }
      footprint.remove(keyLength + valueLength);
      if (present != null) {
        out.writeEntry(key, present);
        footprint.add(keyLength + present.length);
      }
      fits = footprint.fitsTheBudget();
      return true;
    }
  }
}
