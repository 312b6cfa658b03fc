package io.dhash.bench.store;

import java.util.Objects;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ExternalMapQueryContext;
import net.openhft.chronicle.map.MapAbsentEntry;
import net.openhft.chronicle.map.MapEntry;
import net.openhft.chronicle.values.Values;

/** Chronicle Map in memory, with reused key and value objects. It cannot grow, so presize it. */
final class ChronicleStore implements Store {
  static {
    System.setProperty(ChronicleFlags.NO_ANALYTICS, "true");
  }

  private final ChronicleMap<LongValue, LongValue> map;

  ChronicleStore(int expectedSize) {
    map =
        ChronicleMap.of(LongValue.class, LongValue.class)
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

  /** Writes go through query contexts, since {@code put} makes an object of the old value. */
  private final class Calls implements Client {
    private final LongValue reusedKey = Values.newHeapInstance(LongValue.class);
    private final LongValue reusedValue = Values.newHeapInstance(LongValue.class);
    private final LongValue inPlace = Values.newNativeReference(LongValue.class);

    @Override
    public long get(long key) {
      reusedKey.setValue(key);
      LongValue found = map.getUsing(reusedKey, inPlace);
      return found == null ? MISSING : found.getValue();
    }

    @Override
    public long put(long key, long value) {
      return write(key, value, true);
    }

    @Override
    public long replace(long key, long value) {
      return write(key, value, false);
    }

    @Override
    public long remove(long key) {
      return write(key, MISSING, false);
    }

    private long write(long key, long value, boolean mayAdd) {
      reusedKey.setValue(key);
      reusedValue.setValue(value);
      try (ExternalMapQueryContext<LongValue, LongValue, ?> query = map.queryContext(reusedKey)) {
        query.updateLock().lock();
        MapEntry<LongValue, LongValue> entry = query.entry();
        if (entry == null) {
          if (mayAdd) {
            MapAbsentEntry<LongValue, LongValue> absent =
                Objects.requireNonNull(query.absentEntry());
            query.insert(absent, query.wrapValueAsData(reusedValue));
          }
          return MISSING;
        }
        long before = entry.value().getUsing(inPlace).getValue();
        if (value == MISSING) {
          query.remove(entry);
        } else {
          query.replaceValue(entry, query.wrapValueAsData(reusedValue));
        }
        return before;
      }
    }
  }
}
