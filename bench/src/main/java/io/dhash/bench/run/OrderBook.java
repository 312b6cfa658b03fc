package io.dhash.bench.run;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.Action;
import io.dhash.bench.trace.Events;

/** The live orders in one map, from id to volume. It belongs to one thread. */
final class OrderBook implements AutoCloseable {
  private final Client orders;
  private final Tally tally = new Tally();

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
    Action action = batch.action(index);
    if (action == Action.NONE) {
      return tally.skip();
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
    return tally.count(batch, index, before, after);
  }

  Tally.Totals totals() {
    return tally.totals();
  }

  @Override
  public void close() {
    orders.close();
  }
}
