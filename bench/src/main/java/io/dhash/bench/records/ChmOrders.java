package io.dhash.bench.records;

import static io.dhash.bench.store.Client.transientBox;

import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A presized {@link ConcurrentHashMap} of objects. They are immutable, since a lookup takes no lock
 * and would otherwise see half of an amendment.
 */
final class ChmOrders implements OrderStore {
  private final ConcurrentHashMap<Long, Order> map;

  ChmOrders(int expectedSize) {
    map = new ConcurrentHashMap<>(expectedSize);
  }

  @Override
  public Client client() {
    return new Calls();
  }

  @Override
  public long size() {
    return map.mappingCount();
  }

  /** It is its own argument to {@code compute}, so that no call allocates a lambda. */
  private final class Calls implements Client, BiFunction<Long, @Nullable Order, @Nullable Order> {
    private long newPrice;

    @Override
    public long get(long id) {
      Order order = map.get(transientBox(id));
      return order == null
          ? MISSING
          : Order.checkedPrice(order.price(), order.quantity(), order.checksum());
    }

    @Override
    public boolean add(long id, long price) {
      return map.putIfAbsent(id, Order.at(price)) == null;
    }

    @Override
    public boolean amend(long id, long price) {
      newPrice = price;
      return map.compute(transientBox(id), this) != null;
    }

    @Override
    public @Nullable Order apply(Long id, @Nullable Order order) {
      return order == null ? null : order.amended(newPrice);
    }

    @Override
    public boolean cancel(long id) {
      return map.remove(transientBox(id)) != null;
    }
  }
}
