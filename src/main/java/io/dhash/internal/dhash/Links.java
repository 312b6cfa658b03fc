package io.dhash.internal.dhash;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.layout.Layout.Link;
import io.dhash.internal.rebuild.RebuildCoordinator;

/**
 * The 64-bit word that a bucket head or a node uses to name the next node.
 *
 * <pre>
 *      63     62 56 55        48 47                 3       2           1          0
 * | HAS_NEXT | tag | generation | offset of next node | DESCRIPTOR | IN_HAZARD | LOGIC_RM |
 * </pre>
 *
 * <p>The flags and the generation describe the node that holds the word. The generation is that of
 * the table whose list the node is in, so one load tells a reader that the node under it has moved,
 * and a CAS prepared in the old table fails in the new one. Generation 0 is for nodes out of use
 * and for heads that were never written. With {@link #DESCRIPTOR} set, the other bits mean what
 * {@link Dcss} says.
 *
 * <p>The tag describes the next node: it is a few bits of its key's place in the order of {@link
 * MichaelList}. A writer can thus tell that it belongs before a node without the cache miss of
 * reading it. The last link of a list has neither a tag nor the sign bit, and nor has a descriptor
 * or a retired node, so a search needs one test for each step.
 */
final class Links {
  /** The node is removed, and may be unlinked. */
  static final long LOGIC_RM = Link.LOGIC_RM;

  /** The node is on its way to the next table, and its mover's hazard slot names it. */
  static final long IN_HAZARD = Link.IN_HAZARD;

  /** An insert behind this node is undecided. */
  static final long DESCRIPTOR = Link.DESCRIPTOR;

  /** With either flag, the link cannot change until the node has left its list. */
  static final long LEAVING = LOGIC_RM | IN_HAZARD;

  static final int FLAGS = 7;
  static final long OFFSET = Link.OFFSET;
  static final long GENERATION = Link.GENERATION;
  static final long FIRST_GENERATION = GENERATION & -GENERATION;

  static final long HAS_NEXT = Long.MIN_VALUE;

  /** With {@link #HAS_NEXT}, which makes the end of a list sort after every node. */
  static final long TAG = 0xFFL << 56;

  private static final long TAG_UNIT = 1L << 56;

  /** Goes through all tags in about two hundred keys, and leaves neighbours in their order. */
  private static final long TAG_FACTOR = FastHash.GOLDEN_RATIO >>> 7 | 1;

  private Links() {}

  /** Whether this names a node, whatever its flags. */
  static boolean hasNext(long link) {
    return link < 0;
  }

  /** The {@link #TAG} bits of a link to this key's node. */
  static long tagOf(long key) {
    return ((key * TAG_FACTOR) >>> 57 | 0x80) << 56;
  }

  /** Whether a link names a node that can have a key of this tag, or comes before all such. */
  static boolean mayPrecede(long link, long tag) {
    return link < tag + TAG_UNIT;
  }

  /** Given {@link #mayPrecede}: whether the tags leave the order to the keys. */
  static boolean isTie(long link, long tag) {
    return link >= tag;
  }

  static boolean isDescriptor(long link) {
    return (link & DESCRIPTOR) != 0;
  }

  /** Whether this is a plain link of that generation, whatever its other two flags. */
  static boolean isOf(long link, long generation) {
    return (link & (GENERATION | DESCRIPTOR)) == generation;
  }

  /**
   * The generation bits of a table, by its sequence number. They wrap after 255 tables, but the
   * {@link RebuildCoordinator} lets only about 40 pass while one thread stays in a call.
   */
  static long generationOf(long sequence) {
    return (sequence % (GENERATION / FIRST_GENERATION) + 1) * FIRST_GENERATION;
  }
}
