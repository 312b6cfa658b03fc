package io.dhash.internal.relativistic;

import io.dhash.internal.maintenance.WakeupSignal;

/**
 * The table that lookups search, and the table at which writers start. The two differ only while an
 * expansion is unzipping, and for a moment at the end of a shrink.
 */
final class Tables {
  private final WakeupSignal wakeup;
  private volatile Table published;
  private volatile Table oldest;

  Tables(Table first, WakeupSignal wakeup) {
    this.wakeup = wakeup;
    this.published = first;
    this.oldest = first;
  }

  /** The one table that a lookup searches. */
  Table published() {
    return published;
  }

  /**
   * The table in which a writer starts to look for its lock (R1). While an expansion is unzipping,
   * it is the predecessor of the published table.
   */
  Table oldest() {
    return oldest;
  }

  /**
   * Sends lookups to the target, after the first pass of an expansion. It wakes maintenance, which
   * reports any reader that holds up the later passes.
   */
  void publish(Table table) {
    published = table;
    wakeup.signal();
  }

  /**
   * Ends a resize. The target is published first, so that writers keep the old table correct for as
   * long as a new lookup can get it.
   */
  void leaveOnly(Table target) {
    published = target;
    target.shrinking = null;
    oldest = target;
  }

  /**
   * The bytes of a table that only the unzipping still needs. They count as pending, since the
   * unzipping waits for readers.
   */
  long unzippingBytes() {
    Table table = oldest;
    return table.equals(published) ? 0 : table.memory.bytes();
  }
}
