package io.dhash.bench.store;

/** A ConcurrentHashMap with a fault, to show that the checks can fail. */
public final class FaultyStore implements Store, Client {
  private final Client map = LongContender.CHM.open(0).client();
  private final long error;
  private final long extraSize;

  /** Stores each value wrong by {@code error}, and counts {@code extraSize} entries too many. */
  public FaultyStore(long error, long extraSize) {
    this.error = error;
    this.extraSize = extraSize;
  }

  @Override
  public Client client() {
    return this;
  }

  @Override
  public long size() {
    return ((Store) map).size() + extraSize;
  }

  @Override
  public long get(long key) {
    return map.get(key);
  }

  @Override
  public long put(long key, long value) {
    return map.put(key, value + error);
  }

  @Override
  public long replace(long key, long value) {
    return map.replace(key, value + error);
  }

  @Override
  public long remove(long key) {
    return map.remove(key);
  }

  @Override
  public void close() {}
}
