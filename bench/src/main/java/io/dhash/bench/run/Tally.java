package io.dhash.bench.run;

import io.dhash.bench.store.Client;
import io.dhash.bench.trace.Action;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.TraceException;

/** The running totals of one book. */
final class Tally {
  private long events;
  private long unknownIds;
  private long openVolume;
  private long answers;

  /**
   * What a replay came to.
   *
   * @param answers a digest of every volume that the map returned, in order
   */
  record Totals(long events, long unknownIds, long openVolume, long answers) {}

  /** Counts an event that touches no order, and returns {@link Client#MISSING}. */
  long skip() {
    events++;
    return Client.MISSING;
  }

  /**
   * Counts an event, and returns {@code before}.
   *
   * @param before the volume that its order had, or {@link Client#MISSING}
   * @param after the volume that it has now, which is 0 if it is gone
   */
  long count(Events batch, int index, long before, long after) {
    events++;
    if (before != Client.MISSING) {
      openVolume -= before;
    } else if (batch.action(index) != Action.ADD) {
      unknownIds++;
    }
    openVolume += after;
    if (openVolume < 0) {
      throw new TraceException(
          batch.line(index), "the open volume overflows a signed 64-bit integer");
    }
    answers = 31 * answers + before;
    return before;
  }

  Totals totals() {
    return new Totals(events, unknownIds, openVolume, answers);
  }
}
