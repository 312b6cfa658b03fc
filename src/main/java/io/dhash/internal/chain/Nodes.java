package io.dhash.internal.chain;

import io.dhash.internal.layout.Layout;
import io.dhash.internal.layout.Layout.Node;
import io.dhash.internal.memory.Memory;

/**
 * The three words of a node: link, key and value. A node keeps its address and its key from insert
 * to removal.
 *
 * <p>The value decides whether the key is present. A node whose value is the missing value is
 * <em>dead</em>, whatever its link says, and never comes back to life.
 *
 * <p>Links and values are read with volatile loads, which pair with the CASes that write them. The
 * key needs only plain accesses, because the CAS that links a node publishes it.
 */
public final class Nodes {
  public static final int BYTES = Node.BYTES;

  /**
   * The link comes first, so that a node and a bucket head can both be treated as the address of a
   * link. Parameters that can be either are called {@code holder}.
   */
  public static final int LINK = Node.LINK;

  public static final int KEY = Node.KEY;
  public static final int VALUE = Node.VALUE;

  private Nodes() {}

  /** Whether the first word of a cell shows that it has been put to use, and not yet retired. */
  public static boolean isInUse(long word) {
    return (word & (Layout.Link.GENERATION | Layout.Link.DESCRIPTOR)) != 0;
  }

  /** The link in a node or a bucket head. */
  public static long link(long holder) {
    return Memory.loadVolatile(holder, LINK);
  }

  public static boolean casLink(long holder, long expected, long link) {
    return Memory.casVolatile(holder, LINK, expected, link);
  }

  /** Writes a node that is not yet in use. */
  public static void fill(long node, long key, long value) {
    Memory.storePlain(node, KEY, key);
    Memory.storePlain(node, VALUE, value);
  }

  /** Copies whole words, one by one and without ordering. */
  public static void copyPayload(long from, long to, int bytes) {
    for (int at = 0; at < bytes; at += Long.BYTES) {
      Memory.storePlain(to + at, 0, Memory.loadPlain(from + at, 0));
    }
  }

  public static long key(long node) {
    return Memory.loadPlain(node, KEY);
  }

  public static long value(long node) {
    return Memory.loadVolatile(node, VALUE);
  }

  public static boolean casValue(long node, long expected, long value) {
    return Memory.casVolatile(node, VALUE, expected, value);
  }

  /**
   * Sets a node's value if {@link #accepts} allows it, and returns the value that it found. An
   * update or a removal takes effect at this CAS. Lock-free.
   */
  public static long exchange(long node, long expected, long value, long missing) {
    while (true) {
      long before = value(node);
      if (!accepts(before, expected, missing) || casValue(node, before, value)) {
        return before;
      }
    }
  }

  /**
   * Whether a node with the value {@code found} is alive and has the expected value. If {@code
   * expected} is the missing value, any live value is accepted.
   */
  public static boolean accepts(long found, long expected, long missing) {
    return found != missing && (expected == missing || found == expected);
  }
}
