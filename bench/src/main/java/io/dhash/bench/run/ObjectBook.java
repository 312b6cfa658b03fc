package io.dhash.bench.run;

import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.Side;
import io.dhash.bench.trace.WholeOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The reference for a {@link RecordBook}: whole orders as objects, by rules written apart. */
final class ObjectBook {
  final Map<Long, WholeOrder> orders = new ConcurrentHashMap<>();

  /** Applies one event, and returns its order as it is then, or null if that is not live. */
  @Nullable WholeOrder apply(Events batch, int index) {
    WholeOrder event = batch.order(index);
    return orders.compute(
        batch.id(index),
        (_, old) ->
            switch (batch.action(index)) {
              case ADD -> event;
              case CHANGE -> old == null ? event : amended(old, event, event.size());
              case REDUCE ->
                  old == null || old.size() <= event.size()
                      ? null
                      : amended(old, event, old.size() - event.size());
              case REMOVE -> null;
              case NONE -> old;
            });
  }

  private static WholeOrder amended(WholeOrder old, WholeOrder event, long size) {
    WholeOrder timed = event.time() == WholeOrder.NO_TIME ? old : event;
    return new WholeOrder(
        Double.isNaN(event.price()) ? old.price() : event.price(),
        size,
        timed.time(),
        timed.timeFraction(),
        event.side() == Side.UNKNOWN ? old.side() : event.side());
  }
}
