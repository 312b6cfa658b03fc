package io.dhash.internal.dhash;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.layout.Layout.Link;
import io.dhash.internal.rebuild.RebuildCoordinator;

/**
 * The format of a <em>link</em>: the 64-bit word with which a bucket head or a node names the next
 * node.
 *
 * <pre>
 *      63     62 56 55        48 47                 3       2           1          0
 * | HAS_NEXT | tag | generation | offset of next node | DESCRIPTOR | IN_HAZARD | LOGIC_RM |
 * </pre>
 *
 * <p>The flags and the generation describe the node that holds the word. The generation identifies
 * the table whose list that node is in. So one load tells a reader that the node it stands on has
 * moved, and a CAS prepared in the old table fails in the new one. Generation 0 is for nodes that
 * are not in use and for heads that were never written. If {@link #DESCRIPTOR} is set, the word is
 * a reference to a {@link Dcss} descriptor instead. In a {@link LazyList} that bit is the lock.
 *
 * <p>The tag describes the next node. It is seven bits computed from that node's key, and {@link
 * MichaelList} is sorted by it. A writer can thus tell that its key belongs before a node without
 * the cache miss of reading that node. The sign bit and the tag are clear in the last link of a
 * list and in a retired node, and the sign bit is clear in a descriptor reference. So a search
 * needs only one comparison at each step.
 */
final class Links {
  /** The node has been removed, and any writer may unlink it. The name is the paper's. */
  static final long LOGIC_RM = Link.LOGIC_RM;

  /** The node is on its way to the next table, and its mover's hazard slot names it. */
  static final long IN_HAZARD = Link.IN_HAZARD;

  /** The word refers to the descriptor of an undecided insert behind this node or head. */
  static final long DESCRIPTOR = Link.DESCRIPTOR;

  /** With either of these flags, the link keeps its successor until the node has left its list. */
  static final long LEAVING = LOGIC_RM | IN_HAZARD;

  static final int FLAGS = 7;
  static final long OFFSET = Link.OFFSET;

  /** The generation field. {@link #FIRST_GENERATION} is its lowest bit. */
  static final long GENERATION = Link.GENERATION;

  static final long FIRST_GENERATION = GENERATION & -GENERATION;

  /** Set if the link names a node. It is the sign bit, so such a link is negative. */
  static final long HAS_NEXT = Long.MIN_VALUE;

  /**
   * The tag together with {@link #HAS_NEXT}. Compared as signed numbers, links then sort by tag,
   * and the end of a list sorts after every node.
   */
  static final long TAG = 0xFFL << 56;

  private static final long TAG_UNIT = 1L << 56;

  /**
   * Multiplying by this takes consecutive keys through all tags once in about two hundred keys, so
   * neighbouring keys mostly keep their order.
   */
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

  /**
   * Whether a link names a node whose tag is at most {@code tag}. If not, a search for a key of
   * that tag can stop without reading the node.
   */
  static boolean mayPrecede(long link, long tag) {
    return link < tag + TAG_UNIT;
  }

  /** Returns the link if it passes {@link #mayPrecede}, and otherwise 0, without a branch. */
  static long orNone(long link, long tag) {
    // The arithmetic shifts leave room for the subtraction.
    return link & (((link >> 1) - ((tag + TAG_UNIT) >> 1)) >> 63);
  }

  /**
   * For a link that passed {@link #mayPrecede}: whether the tags are equal, so that the keys decide
   * the order.
   */
  static boolean isTie(long link, long tag) {
    return link >= tag;
  }

  static boolean isDescriptor(long link) {
    return (link & DESCRIPTOR) != 0;
  }

  /**
   * Whether a link has this generation and is no descriptor reference. The other flags are ignored.
   */
  static boolean isOf(long link, long generation) {
    return (link & (GENERATION | DESCRIPTOR)) == generation;
  }

  /**
   * The generation bits of the table with this sequence number. They wrap after 255 tables. That is
   * safe because the {@link RebuildCoordinator} lets only about 40 tables be retired while any one
   * thread stays in a call.
   */
  static long generationOf(long sequence) {
    return (sequence % (GENERATION / FIRST_GENERATION) + 1) * FIRST_GENERATION;
  }
}
