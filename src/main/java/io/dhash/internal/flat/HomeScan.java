package io.dhash.internal.flat;

/**
 * The usual way of a walk: one pass over one table, in the order of the keys' homes. How far it has
 * come is then a property of a key, which can be computed after the table is gone.
 */
final class HomeScan {
  /** Few enough that the lookups find their slots in the first-level cache. */
  private static final int HOMES_PER_BATCH = 256;

  private final Table.Shape shape;
  private final long generation;
  private long nextHome;

  HomeScan(Table table) {
    this.shape = table.shape;
    this.generation = table.generation;
  }

  /** A user's hash is no use here: it might reject a key that comes after it has been replaced. */
  boolean canRead(Table current) {
    return current.generation == generation && !shape.hasher().isCustom();
  }

  boolean isDone() {
    return nextHome >= shape.slots();
  }

  boolean hasCovered(Prober prober, long key) {
    return nextHome > 0 && shape.home(prober, key) < nextHome;
  }

  /** Adds the keys of the next homes. They lie before the first empty slot beyond those. */
  void gather(Prober prober, Table table, KeyBatch batch) {
    long from = nextHome;
    long to = from + HOMES_PER_BATCH;
    for (long index = from; index < from + table.slots(); index++) {
      long slot = table.slot(index);
      long key = Slots.key(slot);
      if (key == Slots.EMPTY) {
        if (index >= to) {
          break;
        }
      } else if (!Words.isVacant(Slots.word(slot))) {
        long home = table.home(prober, key);
        if (home >= from && home < to) {
          batch.add(key);
        }
      }
    }
    nextHome = to;
  }
}
