package io.dhash.bench.bytes;

import io.dhash.BytesMap;
import io.dhash.MapStats;
import java.util.concurrent.locks.LockSupport;

/** A {@link BytesMap}, reached through handles or by plain calls. */
final class DhashBlobs implements BlobStore {
  private static final long PAUSE_NANOS = 10_000_000;

  final BytesMap map;
  private final boolean handles;

  private DhashBlobs(BytesMap map, boolean handles) {
    this.map = map;
    this.handles = handles;
  }

  static DhashBlobs throughHandles(BytesMap map) {
    return new DhashBlobs(map, true);
  }

  static DhashBlobs byPlainCalls(BytesMap map) {
    return new DhashBlobs(map, false);
  }

  @Override
  public Client client() {
    return handles ? new HandleCalls(map.handle()) : new PlainCalls(map);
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

  private record HandleCalls(BytesMap.Handle handle) implements Client {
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
  }

  private record PlainCalls(BytesMap map) implements Client {
    @Override
    public boolean get(byte[] key, byte[] target) {
      return map.get(key, target) == VALUE_BYTES;
    }

    @Override
    public void put(byte[] key, byte[] value) {
      map.put(key, value);
    }
  }
}
