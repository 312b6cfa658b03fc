package io.dhash.bench.bytes;

import java.util.concurrent.ConcurrentHashMap;

/** A presized {@code ConcurrentHashMap}, whose keys are two longs and so need no array. */
final class ChmBlobs implements BlobStore, BlobStore.Client {
  private record Key(long low, long high) {
    Key(byte[] bytes) {
      this(Blobs.word(bytes, 0), Blobs.word(bytes, Long.BYTES));
    }
  }

  private final ConcurrentHashMap<Key, byte[]> map;

  ChmBlobs(int expectedSize) {
    map = new ConcurrentHashMap<>(expectedSize);
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public boolean get(byte[] key, byte[] target) {
    byte[] value = map.get(new Key(key));
    if (value != null) {
      System.arraycopy(value, 0, target, 0, VALUE_BYTES);
    }
    return value != null;
  }

  @Override
  public void put(byte[] key, byte[] value) {
    map.put(new Key(key), value.clone());
  }

  @Override
  public long size() {
    return map.mappingCount();
  }

  @Override
  public void close() {}
}
