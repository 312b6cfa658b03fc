package io.dhash.internal.table;

/**
 * The 64-bit word that a bucket head or a node uses to name the next node.
 *
 * <pre>
 *  63        48 47                 3       2           1          0
 * | generation | offset of next node | DESCRIPTOR | IN_HAZARD | LOGIC_RM |
 * </pre>
 *
 * <p>The flags and the generation describe the node that holds the word. The generation is that of
 * the table whose list the node is in, so one load tells a reader that the node under it has moved,
 * and a CAS prepared in the old table fails in the new one. Generation 0 is for nodes out of use
 * and for heads that were never written. With {@link #DESCRIPTOR} set, the other bits mean what
 * {@link Dcss} says.
 */
final class Links {
  /** The node is removed, and may be unlinked. */
  static final long LOGIC_RM = 1;

  /** The node is on its way to the next table, and its mover's hazard slot names it. */
  static final long IN_HAZARD = 2;

  /** An insert behind this node is undecided. */
  static final long DESCRIPTOR = 4;

  /** With either flag, the link cannot change until the node has left its list. */
  static final long LEAVING = LOGIC_RM | IN_HAZARD;

  static final int FLAGS = 7;
  static final long OFFSET = (1L << 48) - 8;
  static final long GENERATION = -1L << 48;
  static final long FIRST_GENERATION = 1L << 48;

  private Links() {}

  static boolean isDescriptor(long link) {
    return (link & DESCRIPTOR) != 0;
  }

  /** Whether this is a plain link of that generation, whatever its other two flags. */
  static boolean isOf(long link, long generation) {
    return (link & (GENERATION | DESCRIPTOR)) == generation;
  }

  /** Whether the node that holds this link has been allocated and not yet retired. */
  static boolean isInUse(long link) {
    return (link & (GENERATION | DESCRIPTOR)) != 0;
  }

  /** Generations wrap, but a thread in a call lets only a few dozen rebuilds pass. */
  static long generationAfter(long generation) {
    return generation == GENERATION ? FIRST_GENERATION : generation + FIRST_GENERATION;
  }
}
