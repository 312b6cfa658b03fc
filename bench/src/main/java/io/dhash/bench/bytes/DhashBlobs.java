package io.dhash.bench.bytes;

import io.dhash.BytesMap;
import io.dhash.MapStats;
import java.util.concurrent.locks.LockSupport;

/** A {@link BytesMap} with its default settings, through handles. */
final class DhashBlobs implements BlobStore {
  private static final long PAUSE_NANOS = 10_000_000;

  final BytesMap map;

  DhashBlobs() {
    this(BytesMap.builder().build());
  }

  DhashBlobs(BytesMap map) {
    this.map = map;
  }

  @Override
  public Client client() {
    BytesMap.Handle handle = map.handle();
    return new Client() {
      @Override
      public boolean get(byte[] key, byte[] target) {
        return handle.get(key, target) == VALUE_BYTES;
      }

      @Override
      public void put(byte[] key, byte[] value) {
        handle.put(key, value);
      }

      @Override
      public void close() {
        handle.close();
      }
    };
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void settle() {
    MapStats stats;
    do {
      LockSupport.parkNanos(PAUSE_NANOS);
      stats = map.stats();
    } while (stats.isRebuilding() || stats.pendingBytes() > 0);
  }

  @Override
  public void close() {
    map.close();
  }
}
