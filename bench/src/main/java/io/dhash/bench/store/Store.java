package io.dhash.bench.store;

/** A map from long to long that is under measurement. */
public interface Store extends AutoCloseable {
  /** Returns the calling thread's way into the map. */
  Client client();

  /** The number of entries, exact while nobody writes. */
  long size();

  /** Waits for the background work that earlier writes have caused. */
  default void settle() {}

  @Override
  default void close() {}
}
