package io.dhash.internal.rebuild;

/**
 * The kinds of background work that a writer takes on when maintenance is late with them. If it is
 * late with several, the writer takes the first in this order.
 */
public enum Duty {
  /** Replacing a table whose keys collide. */
  ANSWER_FLOOD(false),
  /** Replacing a table that is mostly empty, and freeing it. */
  SHRINK(false),
  /** Replacing a table that is running out of room for new keys. */
  MAKE_ROOM(true),
  /** Freeing an old table, whose memory the next rebuild will need. */
  FREE_OLD_TABLES(true);

  /**
   * Whether writers will soon be held up unless the work is done. They take on an overdue urgent
   * duty even while maintenance is running.
   */
  final boolean isUrgent;

  Duty(boolean isUrgent) {
    this.isUrgent = isUrgent;
  }
}
