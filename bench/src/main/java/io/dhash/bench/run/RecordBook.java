package io.dhash.bench.run;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.dhash.RecordMap;
import io.dhash.bench.store.Client;
import io.dhash.bench.trace.Action;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.Side;
import io.dhash.bench.trace.WholeOrder;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout.PathElement;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.util.Map;

/** The live orders, whole, in a {@link RecordMap}. It belongs to one thread. */
final class RecordBook implements AutoCloseable {
  private static final StructLayout LAYOUT = RecordMap.layoutOf(WholeOrder.class);
  private static final long PRICE = offsetOf("price");
  private static final long SIZE = offsetOf("size");
  private static final long TIME = offsetOf("time");
  private static final long TIME_FRACTION = offsetOf("timeFraction");
  private static final long SIDE = offsetOf("side");

  final RecordMap map = RecordMap.builder(WholeOrder.class).build();

  /** The same orders as objects, for checking them. */
  final Map<Long, WholeOrder> view = map.asMap(WholeOrder.class);

  private final RecordMap.Handle orders = map.handle();
  private final RecordMap.Field size = map.field("size");
  private final MemorySegment newOrder = Arena.ofAuto().allocate(LAYOUT);
  private final Tally tally = new Tally();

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
    long before = orders.getLong(id, size, Client.MISSING);
    if (action == Action.REMOVE || (action == Action.REDUCE && before <= volume)) {
      orders.remove(id);
      return tally.count(batch, index, before, 0);
    }
    long after = action == Action.REDUCE ? before - volume : volume;
    if (action == Action.ADD || before == Client.MISSING) {
      write(newOrder, after, batch, index, /* isNew= */ true);
      orders.put(id, newOrder);
    } else {
      orders.update(id, order -> write(order, after, batch, index, /* isNew= */ false));
    }
    return tally.count(batch, index, before, after);
  }

  Tally.Totals totals() {
    return tally.totals();
  }

  @Override
  public void close() {
    orders.close();
    map.close();
  }

  /** An order that is not new keeps each field that the event lacks. */
  private static void write(
      MemorySegment order, long size, Events batch, int index, boolean isNew) {
    order.set(JAVA_LONG, SIZE, size);
    if (isNew || !Double.isNaN(batch.price(index))) {
      order.set(JAVA_DOUBLE, PRICE, batch.price(index));
    }
    if (isNew || batch.side(index) != Side.UNKNOWN) {
      order.set(JAVA_INT, SIDE, ordinalOf(batch.side(index)));
    }
    if (isNew || batch.time(index) != WholeOrder.NO_TIME) {
      order.set(JAVA_LONG, TIME, batch.time(index));
      order.set(JAVA_INT, TIME_FRACTION, batch.timeFraction(index));
    }
  }

  @SuppressWarnings("EnumOrdinal") // That is how a struct holds an enum.
  private static int ordinalOf(Side side) {
    return side.ordinal();
  }

  private static long offsetOf(String field) {
    return LAYOUT.byteOffset(PathElement.groupElement(field));
  }
}
