package io.dhash;

/** The algorithm behind a map. Each keeps the contract of the map, but for what it says here. */
public enum Engine {
  /** Lock-free chains whose nodes are relinked, not copied, when the table is rebuilt. */
  DHASH,

  /**
   * {@link #DHASH} with lazy lists, for a {@link LongMap} only. A search is wait-free. An insert or
   * a removal locks a node, so a thread that stops in one can block others in its bucket.
   */
  DHASH_LAZY,

  /**
   * Chains that a resize joins or unzips in place, for a {@link LongMap} only. A search is
   * wait-free and reads one table. An insert or a removal locks its bucket. The hash and its seed
   * never change, so a collision flood is reported and not answered. A thread that stops inside a
   * write delays growth.
   */
  RELATIVISTIC,

  /**
   * Open addressing, with keys and values in the table itself, so that a lookup takes one cache
   * miss. It is the fastest engine for a {@link LongMap}, and for no other kind of map. The price
   * is memory: only a rehash frees the slots of removed keys, and a rehash needs two tables.
   */
  FLAT
}
