package io.dhash.internal.relativistic;

import io.dhash.internal.maintenance.WakeupSignal;

/** The one or two tables that a map has at a time. They differ only during an expansion. */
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

  /** Where a writer looks for its lock: during an unzip, the table before the published one. */
  Table oldest() {
    return oldest;
  }

  /** Ends the first pass of an expansion. Maintenance names any reader that holds up the rest. */
  void publish(Table table) {
    published = table;
    wakeup.signal();
  }

  /** Ends a resize. */
  void leaveOnly(Table target) {
    published = target;
    target.shrinking = null;
    oldest = target;
  }

  /** The memory of a table that only an unzip still needs, and so waits for readers. */
  long unzippingBytes() {
    Table table = oldest;
    return table.equals(published) ? 0 : table.memory.bytes();
  }
}
