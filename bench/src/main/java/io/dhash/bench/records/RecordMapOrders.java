package io.dhash.bench.records;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.dhash.RecordMap;
import io.dhash.RecordOperations;
import io.dhash.bench.store.DhashStore;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/** A {@link RecordMap}, reached through handles or by plain calls. */
final class RecordMapOrders implements OrderStore {
  /** Keeps the buffers of two threads out of each other's cache lines. */
  private static final int ALIGNMENT = 128;

  final RecordMap map = RecordMap.builder(Order.class).build();
  private final boolean handles;

  RecordMapOrders(boolean handles) {
    this.handles = handles;
  }

  @Override
  public Client client() {
    return new Calls(handles ? map.handle() : map);
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void settle() {
    DhashStore.settle(map::stats);
  }

  @Override
  public void close() {
    map.close();
  }

  /** It is its own argument to {@code update}, so that no call allocates a lambda. */
  private static final class Calls implements Client, Consumer<MemorySegment> {
    private final RecordOperations orders;
    private final Arena arena = Arena.ofConfined();
    private final MemorySegment one = arena.allocate(Order.BYTES, ALIGNMENT);
    private final MemorySegment many = arena.allocate((long) Orders.BATCH * Order.BYTES, ALIGNMENT);
    private final boolean[] found = new boolean[Orders.BATCH];
    private long newPrice;

    Calls(RecordOperations orders) {
      this.orders = orders;
    }

    @Override
    public long get(long id) {
      return orders.get(id, one) ? priceAt(one, 0) : MISSING;
    }

    @Override
    public void getAll(long[] ids, long[] prices) {
      orders.getAll(ids, many, found);
      for (int i = 0; i < ids.length; i++) {
        prices[i] = found[i] ? priceAt(many, (long) i * Order.BYTES) : MISSING;
      }
    }

    @Override
    public boolean add(long id, long price) {
      one.set(JAVA_LONG, Order.PRICE, price);
      one.set(JAVA_LONG, Order.QUANTITY, Order.LOT);
      one.set(JAVA_LONG, Order.CHECKSUM, price + Order.LOT);
      return orders.putIfAbsent(id, one);
    }

    @Override
    public boolean amend(long id, long price) {
      newPrice = price;
      return orders.update(id, this);
    }

    @Override
    public void accept(MemorySegment order) {
      long sum = order.get(JAVA_LONG, Order.PRICE) + order.get(JAVA_LONG, Order.QUANTITY);
      order.set(JAVA_LONG, Order.PRICE, newPrice);
      order.set(JAVA_LONG, Order.QUANTITY, sum - newPrice);
    }

    @Override
    public boolean cancel(long id) {
      return orders.remove(id);
    }

    @Override
    public void close() {
      if (orders instanceof RecordMap.Handle handle) {
        handle.close();
      }
      arena.close();
    }

    private static long priceAt(MemorySegment records, long offset) {
      return Order.checkedPrice(
          records.get(JAVA_LONG, offset + Order.PRICE),
          records.get(JAVA_LONG, offset + Order.QUANTITY),
          records.get(JAVA_LONG, offset + Order.CHECKSUM));
    }
  }
}
