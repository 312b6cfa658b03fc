package io.dhash.bench.run;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.Action;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.TraceException;

/** The live orders in one map, from id to volume. It belongs to one thread. */
final class OrderBook implements AutoCloseable {
  private final Client orders;
  private long events;
  private long unknownIds;
  private long openVolume;
  private long answers;

  /**
   * What a replay came to.
   *
   * @param answers a digest of every value that the map returned, in order
   */
  record Totals(long events, long unknownIds, long openVolume, long answers) {}

  OrderBook(Store store) {
    orders = store.client();
  }

  void apply(Events batch) {
    for (int i = 0; i < batch.count(); i++) {
      apply(batch, i);
    }
  }

  /** Applies one event, and returns the volume that its order had, or {@link Client#MISSING}. */
  long apply(Events batch, int index) {
    events++;
    Action action = batch.action(index);
    if (action == Action.NONE) {
      return Client.MISSING;
    }
    long id = batch.id(index);
    long volume = batch.volume(index);
    long before;
    long after = 0;
    if (action == Action.REMOVE) {
      before = orders.remove(id);
    } else if (action == Action.REDUCE) {
      before = orders.get(id);
      if (before > volume) {
        after = before - volume;
        orders.replace(id, after);
      } else if (before != Client.MISSING) {
        orders.remove(id);
      }
    } else {
      before = orders.put(id, volume);
      after = volume;
    }
    if (before != Client.MISSING) {
      openVolume -= before;
    } else if (action != Action.ADD) {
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

  @Override
  public void close() {
    orders.close();
  }
}
