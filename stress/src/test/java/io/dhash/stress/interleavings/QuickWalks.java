package io.dhash.stress.interleavings;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.subject.Specimen;

/** The walk that {@code save} and {@code clear} use. Unlike a cursor's, it looks no key up. */
final class QuickWalks {
  private QuickWalks() {}

  /** How many entries it gives. */
  static int count(Specimen map) {
    Reclaimer reclaimer = map.engine().reclaimer();
    Walk walk = map.engine().quickWalk();
    int entries = 0;
    for (Walk.Step step = Walk.Step.SEARCHING; step != Walk.Step.END; ) {
      ThreadRecord thread = reclaimer.pin();
      try {
        step = walk.advance(thread);
      } finally {
        reclaimer.unpin(thread);
      }
      entries += step == Walk.Step.ENTRY ? 1 : 0;
    }
    return entries;
  }
}
