package io.dhash.bench.real;

import io.dhash.bench.store.Client;

/** A layer of an application. It passes each call on to the next, and the last one to a map. */
interface Layer {
  /** The lookups of one call of {@link #lookUp}, and the writes of one of {@link #slide}. */
  int OPERATIONS = 500;

  long get(Client client, long key);

  long put(Client client, long key, long value);

  long remove(Client client, long key);

  /** Looks up random ones of the live indexes, and returns the next state of the generator. */
  long lookUp(Client client, long oldest, int live, long random);

  /** Adds new indexes and removes the oldest in turn. Returns the one that is oldest then. */
  long slide(Client client, long oldest, int live);
}
