package io.dhash.bench.records;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import com.sun.management.ThreadMXBean;
import io.dhash.RecordMap;
import io.dhash.RecordOperations;
import io.dhash.bench.probe.Footprint;
import io.dhash.bench.probe.Metric;
import io.dhash.bench.workload.Keys;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.Map;

/** What is measured on a map of orders without JMH. */
public final class RecordProbes {
  /** A map of this fraction of the size gets the code loaded and compiled, which takes memory. */
  private static final int WARM_UP_FRACTION = 20;

  /** The times that every entry is replaced before allocation is counted. */
  private static final int WARM_UPS = 4;

  private RecordProbes() {}

  /** Resident bytes for each entry, after every order has been amended once. */
  public static Map<Metric, Double> resident(RecordContender contender, int entries) {
    try (OrderStore store = contender.open(entries / WARM_UP_FRACTION)) {
      fillAndAmend(store, entries / WARM_UP_FRACTION);
    }
    Footprint before = Footprint.baseline();
    try (OrderStore store = contender.open(entries)) {
      fillAndAmend(store, entries);
      return Map.of(Metric.RESIDENT, (double) before.bytesSince() / entries);
    }
  }

  /**
   * The heap bytes that a thread allocates while it takes ever-new keys through every operation of
   * a {@link RecordMap}, by a handle and by plain calls. The JVM's count is exact.
   */
  public static Map<Metric, Double> allocation(int entries) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (RecordMapOrders store = new RecordMapOrders(/* handles= */ true);
        RecordMap.Handle handle = store.map.handle()) {
      Orders.fill(store, entries);
      EveryCall calls = new EveryCall(store.map, handle, entries);
      for (int i = 0; i < WARM_UPS; i++) {
        calls.turnOver();
      }
      long before = threads.getCurrentThreadAllocatedBytes();
      long operations = calls.turnOver();
      double bytes = threads.getCurrentThreadAllocatedBytes() - before;
      return Map.of(Metric.ALLOCATION, bytes / operations);
    }
  }

  private static void fillAndAmend(OrderStore store, int count) {
    Orders.fill(store, count);
    try (OrderStore.Client client = store.client()) {
      for (int index = 0; index < count; index++) {
        Keys.check(client.amend(Keys.mixed(index), Keys.value(index) + 1));
        Keys.check(client.get(Keys.mixed(index)), Keys.value(index) + 1);
      }
    }
    store.settle();
    Keys.check(store.size(), count);
  }

  /** Adds new keys and removes the oldest, with each operation on the way. */
  private static final class EveryCall {
    private static final int OPERATIONS_PER_KEY = 14;

    /** The keys of one turn of the handle, or of plain calls. */
    private static final int STRETCH = 500;

    private final MemorySegment order = Arena.ofAuto().allocate(Order.BYTES, Long.BYTES);
    private final long[] keys = new long[1];
    private final boolean[] found = new boolean[1];
    private final RecordMap map;
    private final RecordMap.Handle handle;
    private final RecordMap.Field price;
    private final RecordMap.Field fee;
    private final int entries;
    private long oldest;

    EveryCall(RecordMap map, RecordMap.Handle handle, int entries) {
      this.map = map;
      this.handle = handle;
      this.price = map.field("price");
      this.fee = map.field("fee");
      this.entries = entries;
    }

    /** Replaces every entry of the map, and returns the number of operations. */
    long turnOver() {
      long first = oldest;
      while (oldest - first < entries) {
        slide(handle);
        slide(map);
      }
      return (oldest - first) * OPERATIONS_PER_KEY;
    }

    private void slide(RecordOperations orders) {
      for (int i = 0; i < STRETCH; i++, oldest++) {
        long key = Keys.mixed(oldest + entries);
        keys[0] = key;
        Keys.check(orders.putIfAbsent(key, order));
        Keys.check(!orders.put(key, order));
        Keys.check(orders.replace(key, order));
        Keys.check(orders.containsKey(key));
        Keys.check(orders.setLong(key, price, 1));
        Keys.check(orders.update(key, EveryCall::doublePrice));
        Keys.check(orders.addLong(key, price, 1, 0), 3);
        Keys.check(orders.getLong(key, price, 0), 3);
        Keys.check(orders.setDouble(key, fee, 4));
        Keys.check(orders.addDouble(key, fee, 1, 0) == 5);
        Keys.check(orders.getDouble(key, fee, 0) == 5);
        Keys.check(orders.get(key, order) && order.get(JAVA_LONG, Order.PRICE) == 3);
        Keys.check(orders.getAll(keys, order, found), 1);
        Keys.check(orders.remove(Keys.mixed(oldest)));
      }
    }

    private static void doublePrice(MemorySegment order) {
      order.set(JAVA_LONG, Order.PRICE, 2 * order.get(JAVA_LONG, Order.PRICE));
    }
  }
}
