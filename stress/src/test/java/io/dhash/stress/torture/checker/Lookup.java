package io.dhash.stress.torture.checker;

/**
 * An optimistic lookup that is under way. It protects no memory, so it may read what has been freed
 * or reused. It must then discard all that it has read. Only its own thread uses this object.
 */
final class Lookup {
  /** The time of its start, on the clock of the {@link Shadow}. */
  final long began;

  /** How many hooked methods it is inside, since an engine's lookup calls its fast path's. */
  private int depth;

  /** The first freed or reused memory that it has read, or null. */
  private String staleRead;

  Lookup(long began) {
    this.began = began;
  }

  void enter() {
    depth++;
  }

  /** Returns whether this was the outermost method, whose result goes to the map. */
  boolean leave() {
    return --depth == 0;
  }

  void noteStaleRead(String memory) {
    staleRead = staleRead == null ? memory : staleRead;
  }

  boolean hasStaleRead() {
    return staleRead != null;
  }

  void requireNoStaleRead() {
    if (staleRead != null) {
      throw new Violation("an optimistic lookup answers after it has read " + staleRead);
    }
  }
}
