package io.dhash.internal.flat;

/** How many slots a map should have, and when its table is due for a rehash. */
final class Sizing {
  /** The smallest table in which a rehash can leave room for a key. */
  private static final long MIN_SLOTS = 4;

  /** Hashes are good in their top 32 bits. */
  private static final long MAX_SLOTS = 1L << 32;

  /** A smaller target would have too few permits to pay for the moving in small shares. */
  private static final int MAX_SHRINKAGE = 16;

  /** With the default tuning 256 KiB, which spreads a rehash over ten thousand new keys. */
  private static final int MAX_CHURN_FACTOR = 32;

  private final long min;
  private final long max;
  private volatile long floor;

  /** A floor while keys come and go, since in a small table each rehash is mostly overhead. */
  private volatile long churnFloor;

  Sizing(long budget, long minSlots, long expectedSize) {
    this.min = Math.max(MIN_SLOTS, minSlots);
    // Only a rehash frees the slots of removed keys, so two of the largest table must fit.
    this.max = Math.clamp(Long.highestOneBit(budget / (2 * Slots.BYTES)), min, MAX_SLOTS);
    this.floor = fitting(expectedSize);
  }

  /** 11/16 of the largest table. The next eighth takes the new keys between two rehashes. */
  long capacity() {
    return max * 11 / 16;
  }

  /** The least budget that holds more entries. */
  long nextBudget() {
    return 2 * (2 * max) * Slots.BYTES;
  }

  /** The nearest size to {@code wanted} that one rehash can reach from a table of {@code slots}. */
  static long reachable(long wanted, long slots) {
    return Math.max(wanted, slots / MAX_SHRINKAGE);
  }

  /** Whether a table that receives this many entries has permits left for others. */
  static boolean leavesRoom(long entries, long slots) {
    return entries < slots * 3 / 4;
  }

  boolean isLargest(Table table) {
    return table.slots() == max;
  }

  long floor() {
    return floor;
  }

  void expect(long size) {
    floor = fitting(size);
  }

  /** The smallest table that holds {@code size} entries at a load of 7/16, within the limits. */
  long fitting(long size) {
    long needed = Math.ceilDiv(Math.min(size, MAX_SLOTS) * 16, 7);
    return Math.clamp(Long.highestOneBit(Math.max(1, needed) * 2 - 1), min, max);
  }

  /** The size for the successor of a table. */
  long wanted(long size, long slots) {
    // A shrunk table is far from both thresholds, so that no size makes the map swing.
    long wanted =
        isSparse(size, slots)
            ? reachable(fitting(2 * size), slots)
            : Math.max(slots, fitting(size));
    return Math.max(wanted, Math.max(floor, churnFloor));
  }

  boolean isSparse(long size, long slots) {
    return size < slots / 16 && slots > Math.max(floor, churnFloor);
  }

  /** Notes that removed keys have clogged a table. Its race with {@link #endChurn} is benign. */
  void noteChurn(long slots) {
    churnFloor = Math.min(2 * slots, Math.min(max, MAX_CHURN_FACTOR * min));
  }

  boolean isChurning() {
    return churnFloor != 0;
  }

  void endChurn() {
    churnFloor = 0;
  }

  /**
   * How far a table has come from where a rehash is due, at 0, to where writers have to wait for
   * one, at 1 or later. It is due when 7/16 of it is alive, or 5/8 of it is claimed.
   */
  double urgency(Table table, long size) {
    double slots = table.slots();
    Permits permits = table.permits;
    // The largest table cannot grow, and a rehash would free none of its live keys' slots.
    long kept = Math.max(permits.reserved(), isLargest(table) ? Math.min(size, capacity()) : 0);
    double due = Math.max(slots * 5 / 8, (kept + permits.limit) / 2.0);
    double clogged = (permits.used() - due) / (permits.limit - due);
    return isLargest(table)
        ? clogged
        : Math.max(clogged, (size - slots * 7 / 16) / (slots * 5 / 16));
  }
}
