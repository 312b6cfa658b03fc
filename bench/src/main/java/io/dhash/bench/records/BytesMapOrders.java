package io.dhash.bench.records;

import io.dhash.BytesMap;
import io.dhash.bench.store.DhashStore;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** A {@link BytesMap} with keys of 8 bytes, reached through handles and with reused arrays. */
final class BytesMapOrders implements OrderStore {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final BytesMap map = BytesMap.builder().build();

  @Override
  public Client client() {
    return new Calls(map.handle());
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

  private static final class Calls implements Client {
    private final BytesMap.Handle handle;
    private final byte[] key = new byte[Long.BYTES];
    private final byte[] order = new byte[Order.BYTES];

    Calls(BytesMap.Handle handle) {
      this.handle = handle;
    }

    @Override
    public long get(long id) {
      return handle.get(keyOf(id), order) == Order.BYTES
          ? Order.checkedPrice(field(Order.PRICE), field(Order.QUANTITY), field(Order.CHECKSUM))
          : MISSING;
    }

    @Override
    public boolean add(long id, long price) {
      WORD.set(order, Order.PRICE, price);
      WORD.set(order, Order.QUANTITY, Order.LOT);
      WORD.set(order, Order.CHECKSUM, price + Order.LOT);
      return handle.putIfAbsent(keyOf(id), order);
    }

    @Override
    public boolean amend(long id, long price) {
      while (true) {
        long version = handle.version(keyOf(id));
        if (handle.get(key, order) != Order.BYTES) {
          return false;
        }
        WORD.set(order, Order.QUANTITY, field(Order.QUANTITY) + field(Order.PRICE) - price);
        WORD.set(order, Order.PRICE, price);
        if (handle.replaceIfVersion(key, version, order) != 0) {
          return true;
        }
      }
    }

    @Override
    public boolean cancel(long id) {
      return handle.remove(keyOf(id));
    }

    @Override
    public void close() {
      handle.close();
    }

    private byte[] keyOf(long id) {
      WORD.set(key, 0, id);
      return key;
    }

    private long field(int offset) {
      return (long) WORD.get(order, offset);
    }
  }
}
