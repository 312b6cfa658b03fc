package io.dhash;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.snapshot.Kind;
import io.dhash.internal.snapshot.SnapshotReader;
import io.dhash.internal.snapshot.SnapshotWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongFunction;

/** Moves entries between maps and snapshot files. No slot is held while a file is waited for. */
final class Snapshots {
  private Snapshots() {}

  static void save(LongMap map, Path file) throws IOException {
    try (SnapshotWriter out = new SnapshotWriter(file, Kind.LONGS)) {
      for (LongMap.Cursor cursor = map.cursor(); cursor.next(); ) {
        out.writeEntry(cursor.key(), cursor.value());
      }
      out.commit();
    }
  }

  static void save(BytesMap map, Path file) throws IOException {
    try (SnapshotWriter out = new SnapshotWriter(file, Kind.BYTES)) {
      for (BytesMap.Cursor cursor = map.cursor(); cursor.next(); ) {
        out.writeEntry(cursor.key(), cursor.value());
      }
      out.commit();
    }
  }

  /** {@code open} returns an empty map that is sized for so many entries. */
  static LongMap loadLongs(Path file, LongFunction<LongMap> open) throws IOException {
    try (SnapshotReader in = new SnapshotReader(file, Kind.LONGS)) {
      LongMap map = open.apply(in.entries());
      return fillOrClose(map, map::close, in, () -> fill(map, in));
    }
  }

  static BytesMap loadBytes(Path file, LongFunction<BytesMap> open) throws IOException {
    try (SnapshotReader in = new SnapshotReader(file, Kind.BYTES)) {
      BytesMap map = open.apply(in.entries());
      return fillOrClose(map, map::close, in, () -> fill(map, in));
    }
  }

  private static <M> M fillOrClose(M map, Runnable close, SnapshotReader in, Filling filling)
      throws IOException {
    try {
      filling.run();
      in.finish();
      return map;
    } catch (IOException | RuntimeException | Error failure) {
      close.run();
      throw failure;
    }
  }

  private static void fill(LongMap map, SnapshotReader in) throws IOException {
    long missing = map.missingValue();
    long[] keys = new long[LongEngine.BATCH];
    long[] values = new long[keys.length];
    long[] unused = new long[keys.length];
    try (LongMap.Handle handle = map.handle()) {
      in.beforeEachWait(handle::idle);
      for (long left = in.entries(); left > 0; left -= keys.length) {
        int count = (int) Math.min(left, keys.length);
        for (int i = 0; i < count; i++) {
          keys[i] = in.readLong();
          values[i] = in.readLong();
          if (values[i] == missing) {
            throw in.refusal(
                "holds the value " + missing + ", which is the builder's missingValue");
          }
        }
        // This overlaps the cache misses that the puts would take one by one.
        if (count == keys.length) {
          handle.getAll(keys, unused);
        }
        for (int i = 0; i < count; i++) {
          handle.put(keys[i], values[i]);
        }
      }
    }
  }

  private static void fill(BytesMap map, SnapshotReader in) throws IOException {
    byte[] entry = {};
    try (BytesMap.Handle handle = map.handle()) {
      in.beforeEachWait(handle::idle);
      for (long left = in.entries(); left > 0; left--) {
        int keyLength = in.readLength(BytesMap.MAX_KEY_BYTES);
        int valueLength = in.readLength(BytesMap.MAX_VALUE_BYTES);
        entry = in.readBytes(entry, keyLength + valueLength);
        handle.write(entry, 0, keyLength, BytesStore.ALWAYS, entry, keyLength, valueLength);
      }
    }
  }

  private interface Filling {
    void run() throws IOException;
  }
}
