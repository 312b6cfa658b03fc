package io.dhash.internal.reclaim;

import java.util.Arrays;

/** The package-private parts of reclamation that the checking mode and its tests need. */
public final class ReclaimInsider {
  private ReclaimInsider() {}

  /** Ends a grace period, whoever is still reading, by announcing epochs in their name. */
  public static void forceGracePeriod(Reclaimer reclaimer) {
    for (int i = 0; i < Reclaimer.GRACE_EPOCHS; i++) {
      for (ThreadRecord record : reclaimer.records()) {
        if (record.state != ThreadRecord.FREE) {
          record.announce(reclaimer.epoch());
        }
      }
      reclaimer.tryAdvance();
    }
  }

  public static long heldRecords(Reclaimer reclaimer) {
    return Arrays.stream(reclaimer.records())
        .filter(record -> record.state != ThreadRecord.FREE)
        .count();
  }
}
