package io.dhash.bench.store;

import org.jctools.maps.NonBlockingHashMapLong;

/** Cliff Click's lock-free table as JCTools keeps it: primitive keys, boxed values. */
final class JcToolsStore implements Store, Client {
  private static final boolean SAVE_SPACE = false;

  private final NonBlockingHashMapLong<Long> map;

  JcToolsStore(int expectedSize) {
    // The argument counts slots, and the table wants to be at most half full.
    map = new NonBlockingHashMapLong<>(2 * expectedSize, SAVE_SPACE);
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
    return Client.unbox(map.get(key));
  }

  @Override
  public long put(long key, long value) {
    return Client.unbox(map.put(key, Long.valueOf(value)));
  }

  @Override
  public long replace(long key, long value) {
    return Client.unbox(map.replace(key, Long.valueOf(value)));
  }

  @Override
  public long remove(long key) {
    return Client.unbox(map.remove(key));
  }

  @Override
  public void close() {}
}
