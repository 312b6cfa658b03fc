package io.dhash.bench.records;

import io.dhash.bench.store.ChronicleFlags;
import java.util.Objects;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ExternalMapQueryContext;
import net.openhft.chronicle.map.MapEntry;
import net.openhft.chronicle.values.Values;

/**
 * Chronicle Map in memory, presized, with value interfaces. It copies no order out: a lookup points
 * a flyweight at the entry, and an amendment writes through it under the segment's write lock.
 *
 * <p>A lookup so reads its fields after the lock is released. That promises less than the other
 * maps do, and is right here only because no thread reads an order that another one writes.
 */
final class ChronicleOrders implements OrderStore {
  static {
    System.setProperty(ChronicleFlags.NO_ANALYTICS, "true");
  }

  private final ChronicleMap<LongValue, OrderValue> map;

  ChronicleOrders(int expectedSize) {
    map =
        ChronicleMap.of(LongValue.class, OrderValue.class)
            .entries(expectedSize)
            .checksumEntries(false)
            .create();
  }

  @Override
  public Client client() {
    return new Calls();
  }

  @Override
  public long size() {
    return map.longSize();
  }

  @Override
  public void close() {
    map.close();
  }

  /** Writes go through query contexts, which tell whether the id is there and make no object. */
  private final class Calls implements Client {
    private final LongValue key = Values.newHeapInstance(LongValue.class);
    private final OrderValue newOrder = Values.newHeapInstance(OrderValue.class);
    private final OrderValue inPlace = Values.newNativeReference(OrderValue.class);

    @Override
    public long get(long id) {
      key.setValue(id);
      OrderValue order = map.getUsing(key, inPlace);
      return order == null
          ? MISSING
          : Order.checkedPrice(order.getPrice(), order.getQuantity(), order.getChecksum());
    }

    @Override
    public boolean add(long id, long price) {
      newOrder.setPrice(price);
      newOrder.setQuantity(Order.LOT);
      newOrder.setChecksum(price + Order.LOT);
      try (var query = query(id)) {
        query.updateLock().lock(); // An insert needs no more, and lets readers go on.
        if (query.entry() != null) {
          return false;
        }
        query.insert(Objects.requireNonNull(query.absentEntry()), query.wrapValueAsData(newOrder));
        return true;
      }
    }

    @Override
    public boolean amend(long id, long price) {
      try (var query = query(id)) {
        query.writeLock().lock();
        MapEntry<LongValue, OrderValue> entry = query.entry();
        if (entry == null) {
          return false;
        }
        OrderValue order = entry.value().getUsing(inPlace);
        order.setQuantity(order.getQuantity() + order.getPrice() - price);
        order.setPrice(price);
        return true;
      }
    }

    @Override
    public boolean cancel(long id) {
      try (var query = query(id)) {
        query.updateLock().lock(); // The removal upgrades it, as the map's own remove does.
        MapEntry<LongValue, OrderValue> entry = query.entry();
        if (entry == null) {
          return false;
        }
        query.remove(entry);
        return true;
      }
    }

    private ExternalMapQueryContext<LongValue, OrderValue, ?> query(long id) {
      key.setValue(id);
      return map.queryContext(key);
    }
  }
}
