package io.dhash;

/** The algorithm behind a map. Every engine keeps the whole contract of the map. */
public enum Engine {
  /** Lock-free chains whose nodes are relinked, not copied, when the table is rebuilt. */
  DHASH
}
