package io.dhash.internal.map;

import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.snapshot.Kind;
import io.dhash.internal.snapshot.SnapshotReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongFunction;

/** Fills a new map from a snapshot. It holds no thread record while it waits for the file. */
public final class SnapshotLoader {
  private SnapshotLoader() {}

  /**
   * Loads a map of longs. {@code open} returns an empty map that is sized for the given number of
   * entries.
   */
  public static LongCalls loadLongs(Path file, LongFunction<LongCalls> open) throws IOException {
    try (SnapshotReader in = new SnapshotReader(file, Kind.LONGS)) {
      LongCalls map = open.apply(in.entries());
      fillOrClose(map.access, in, () -> fill(map, in));
      return map;
    }
  }

  public static BytesCalls loadBytes(Path file, LongFunction<BytesCalls> open) throws IOException {
    try (SnapshotReader in = new SnapshotReader(file, Kind.BYTES)) {
      BytesCalls map = open.apply(in.entries());
      fillOrClose(map.access, in, () -> fill(map, in));
      return map;
    }
  }

  /** Fills the map, and closes it if anything fails. */
  private static void fillOrClose(MapAccess map, SnapshotReader in, Filling filling)
      throws IOException {
    try {
      map.engine.setLoading(true);
      filling.fill();
      map.engine.setLoading(false);
      in.finish();
    } catch (IOException | RuntimeException | Error failure) {
      map.lifetime.end();
      throw failure;
    }
  }

  private static void fill(LongCalls map, SnapshotReader in) throws IOException {
    long[] keys = new long[LongEngine.BATCH];
    long[] values = new long[keys.length];

    for (long left = in.entries(); left > 0; left -= keys.length) {
      int count = (int) Math.min(left, keys.length);
      for (int i = 0; i < count; i++) {
        keys[i] = in.readLong();
        values[i] = in.readLong();
        if (values[i] == map.missing) {
          throw in.refusal(
              "holds the value " + map.missing + ", which is the builder's missingValue");
        }
      }
      var _ = map.putAll(keys, values, count);
    }
  }

  private static void fill(BytesCalls map, SnapshotReader in) throws IOException {
    byte[] entry = {};
    for (long left = in.entries(); left > 0; left--) {
      int keyLength = in.readLength(Layout.Entry.MAX_KEY_BYTES);
      int valueLength = in.readLength(Layout.Entry.MAX_VALUE_BYTES);
      entry = in.readBytes(entry, keyLength + valueLength);
      var _ = map.write(entry, 0, keyLength, BytesStore.ALWAYS, entry, keyLength, valueLength);
    }
  }

  private interface Filling {
    void fill() throws IOException;
  }
}
