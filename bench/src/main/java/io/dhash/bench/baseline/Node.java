package io.dhash.bench.baseline;

import io.dhash.internal.memory.Memory;

/** The words of a node, which are those of the library's. Two designs add a fourth. */
final class Node {
  static final int LINK = 0;
  static final int KEY = 8;
  static final int VALUE = 16;
  static final int FOURTH_WORD = 24;

  static final int BYTES = 24;
  static final int WIDE_BYTES = 32;

  private Node() {}

  /** The node that a link names, whatever its flags, or 0. */
  static long of(long link) {
    return link & Memory.ADDRESS_MASK;
  }

  static long key(long node) {
    return Memory.loadPlain(node, KEY);
  }

  /** The value of a node, or the missing value for node 0. */
  static long value(long node) {
    return node == 0 ? Dictionary.Session.MISSING : Memory.loadVolatile(node, VALUE);
  }
}
