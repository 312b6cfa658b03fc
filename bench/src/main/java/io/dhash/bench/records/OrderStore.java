package io.dhash.bench.records;

/** A map from ids to {@link Order}s that is under measurement. */
interface OrderStore extends AutoCloseable {
  /** The answer of a lookup that found no order. */
  long MISSING = -1;

  /** One thread's calls. */
  interface Client extends AutoCloseable {
    /** Returns the order's {@linkplain Order#checkedPrice price}, or {@link #MISSING}. */
    long get(long id);

    /** Adds the order that {@link Order#at} describes. Returns false if the id is present. */
    boolean add(long id, long price);

    /** Does {@link Order#amended} in one atomic step. Returns false if the id is absent. */
    boolean amend(long id, long price);

    /** Returns false if the id is absent. */
    boolean cancel(long id);

    /** Looks up {@link Orders#BATCH} ids, in the map's fastest way. */
    default void getAll(long[] ids, long[] prices) {
      for (int i = 0; i < ids.length; i++) {
        prices[i] = get(ids[i]);
      }
    }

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
