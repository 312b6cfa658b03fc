package io.dhash;

/** The algorithm behind a map. Every engine keeps the whole contract of the map. */
public enum Engine {
  /** Lock-free chains whose nodes are relinked, not copied, when the table is rebuilt. */
  DHASH,

  /**
   * Open addressing, with keys and values in the table itself, so that a lookup takes one cache
   * miss. It is the fastest engine for a {@link LongMap}, and for no other kind of map. The price
   * is memory: only a rehash frees the slots of removed keys, and a rehash needs two tables.
   */
  FLAT
}
