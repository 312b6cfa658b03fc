package io.dhash.internal.bytes;

import io.dhash.Backstage;
import io.dhash.BytesMap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicLong;

/** Moves one record as a compaction does, without the many slabs that would call for one. */
public final class Mover {
  private Mover() {}

  public static void move(BytesMap map, long fingerprint) {
    BytesStore store = Backstage.storeOf(map);
    Reclaimer reclaimer = store.index.engine.reclaimer();
    ThreadRecord thread = reclaimer.pin();
    try {
      long record = store.index.get(thread, fingerprint);
      if (record != 0) {
        new Compaction(
                store.index, new Evacuations(store.cells, false), store.records, new AtomicLong())
            .move(thread, fingerprint, record);
      }
    } finally {
      reclaimer.unpin(thread);
    }
  }
}
