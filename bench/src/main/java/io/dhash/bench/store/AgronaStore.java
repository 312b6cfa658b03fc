package io.dhash.bench.store;

import org.agrona.collections.Hashing;
import org.agrona.collections.Long2LongHashMap;

/** Agrona's flat map of primitives. It is for one thread only. */
final class AgronaStore implements Store, Client {
  private final Long2LongHashMap map;

  AgronaStore(int expectedSize) {
    int slots = (int) (expectedSize / Hashing.DEFAULT_LOAD_FACTOR);
    map = new Long2LongHashMap(slots, Hashing.DEFAULT_LOAD_FACTOR, MISSING);
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public long get(long key) {
    return map.get(key);
  }

  @Override
  public long put(long key, long value) {
    return map.put(key, value);
  }

  @Override
  public long replace(long key, long value) {
    return map.replace(key, value);
  }

  @Override
  public long remove(long key) {
    return map.remove(key);
  }

  @Override
  public void close() {}
}
