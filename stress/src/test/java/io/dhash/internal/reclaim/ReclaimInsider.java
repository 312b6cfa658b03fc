package io.dhash.internal.reclaim;

/** The package-private parts of reclamation that the checking mode and its tests need. */
public final class ReclaimInsider {
  private ReclaimInsider() {}

  public static int cellBytes(Slabs slabs) {
    return slabs.cellBytes();
  }

  /** Frees a cell at once, as only the end of a grace period may. */
  public static void free(Slabs slabs, long cell) {
    slabs.free(cell);
  }

  /** Makes a cell the slot's next allocation, as only the end of a grace period may. */
  public static void makeReady(Slabs slabs, Slot slot, long cell) {
    slot.cacheFor(slabs).addReady(cell);
  }

  /** Ends a grace period, whoever is still reading, by announcing epochs in their name. */
  public static void forceGracePeriod(Reclaimer reclaimer) {
    for (int i = 0; i < Reclaimer.GRACE_EPOCHS; i++) {
      for (Slot slot : reclaimer.slots()) {
        if (slot.state != Slot.FREE) {
          slot.announce(reclaimer.epoch());
        }
      }
      reclaimer.tryAdvance();
    }
  }
}
