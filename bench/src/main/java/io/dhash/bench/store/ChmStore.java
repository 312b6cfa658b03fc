package io.dhash.bench.store;

import static io.dhash.bench.store.Client.transientBox;

import java.util.concurrent.ConcurrentHashMap;

/** The JDK's {@link ConcurrentHashMap}. */
final class ChmStore implements Store, Client {
  private final ConcurrentHashMap<Long, Long> map;

  ChmStore(int expectedSize) {
    map = expectedSize == 0 ? new ConcurrentHashMap<>() : new ConcurrentHashMap<>(expectedSize);
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public long size() {
    return map.mappingCount();
  }

  @Override
  public long get(long key) {
    return Client.unbox(map.get(transientBox(key)));
  }

  @Override
  public long put(long key, long value) {
    return Client.unbox(map.put(key, value));
  }

  @Override
  public long replace(long key, long value) {
    return Client.unbox(map.replace(transientBox(key), value));
  }

  @Override
  public long remove(long key) {
    return Client.unbox(map.remove(transientBox(key)));
  }

  @Override
  public void close() {}
}
