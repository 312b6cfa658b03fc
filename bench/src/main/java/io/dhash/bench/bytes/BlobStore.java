package io.dhash.bench.bytes;

/** A map of bytes under test. */
interface BlobStore extends AutoCloseable {
  int KEY_BYTES = 16;
  int VALUE_BYTES = 100;

  /** One thread's calls. The caller reuses its arrays. */
  interface Client extends AutoCloseable {
    /** Returns false if the key is absent. */
    boolean get(byte[] key, byte[] target);

    void put(byte[] key, byte[] value);

    @Override
    default void close() {}
  }

  Client client();

  long size();

  /** Waits until the map is at rest. */
  default void settle() {}

  @Override
  default void close() {}
}
