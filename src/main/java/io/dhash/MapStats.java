package io.dhash;

import io.dhash.internal.engine.Statistics;
import java.util.List;
import java.util.StringJoiner;

/** Figures about a map, gathered one after another while it ran. */
public final class MapStats {
  private final Statistics figures;

  MapStats(Statistics figures) {
    this.figures = figures;
  }

  /** {@return the number of entries} */
  public long size() {
    return figures.size();
  }

  /** {@return the number of buckets in the table, not counting one that is being built} */
  public long buckets() {
    return figures.buckets();
  }

  /** {@return the name of the hash in use: that of a {@link LongHash} constant, or "custom"} */
  public String hashName() {
    return figures.hashName();
  }

  /** {@return the number of finished rebuilds, whatever their cause} */
  public long rebuilds() {
    return figures.rebuilds();
  }

  /** {@return whether a rebuild is under way} */
  public boolean isRebuilding() {
    return figures.rebuilding();
  }

  /** {@return the number of collision floods that the map has detected} */
  public long floods() {
    return figures.floods();
  }

  /**
   * Returns the length of the longest chain. A table of more than 16,384 buckets is sampled, along
   * with the last chain that an operation found too long.
   *
   * @return a number of entries, or on {@link Engine#FLAT} of adjacent slots that have had a key
   */
  public int longestChain() {
    return figures.longestChain();
  }

  /** {@return the native memory that counts against {@code maxBytes}, pending bytes included} */
  public long committedBytes() {
    return figures.committedBytes();
  }

  /**
   * Returns the budget for native memory. It is the builder's {@link MapBuilder#maxBytes} or its
   * default, brought within what the system can work with.
   *
   * @return a number of bytes that {@link #committedBytes} never exceeds
   */
  public long maxBytes() {
    return figures.maxBytes();
  }

  /** {@return the bytes that are out of use, but that a reader might still be looking at} */
  public long pendingBytes() {
    return figures.pendingBytes();
  }

  /** {@return the names of the threads that have held up reclamation for a second or more} */
  public List<String> stalledThreads() {
    return figures.stalledThreads();
  }

  /** {@return all the figures, on one line} */
  @Override
  public String toString() {
    return new StringJoiner(", ", "MapStats[", "]")
        .add("size=" + size())
        .add("buckets=" + buckets())
        .add("hashName=" + hashName())
        .add("rebuilds=" + rebuilds())
        .add("rebuilding=" + isRebuilding())
        .add("floods=" + floods())
        .add("longestChain=" + longestChain())
        .add("committedBytes=" + committedBytes())
        .add("maxBytes=" + maxBytes())
        .add("pendingBytes=" + pendingBytes())
        .add("stalledThreads=" + stalledThreads())
        .toString();
  }
}
