package io.dhash.bench.store;

import io.dhash.LongMap;
import io.dhash.LongOperations;
import io.dhash.MapStats;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** A {@link LongMap}, reached through handles or by plain calls. */
public final class DhashStore implements Store {
  /** Time enough for the maintenance thread to wake up and plan a rebuild. */
  private static final long LOOK_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private static final int CALM_LOOKS = 3;

  private final LongMap map;
  private final boolean handles;

  private DhashStore(LongMap map, boolean handles) {
    this.map = map;
    this.handles = handles;
  }

  public static DhashStore throughHandles(LongMap.Builder settings) {
    return new DhashStore(settings.build(), true);
  }

  public static DhashStore byPlainCalls(LongMap.Builder settings) {
    return new DhashStore(settings.build(), false);
  }

  /** For what only dhash can do. */
  public LongMap map() {
    return map;
  }

  @Override
  public Client client() {
    return handles ? new HandleCalls(map.handle()) : new PlainCalls(map);
  }

  @Override
  public long size() {
    return map.size();
  }

  @Override
  public void settle() {
    settle(map::stats);
  }

  /** Returns once no rebuild runs in a map of any kind, and its memory has stopped changing. */
  public static void settle(Supplier<MapStats> map) {
    long committed = -1;
    for (int calm = 0; calm < CALM_LOOKS; ) {
      LockSupport.parkNanos(LOOK_EVERY_NANOS);
      MapStats stats = map.get();
      calm = stats.isRebuilding() || stats.committedBytes() != committed ? 0 : calm + 1;
      committed = stats.committedBytes();
    }
  }

  @Override
  public void close() {
    map.close();
  }

  /** Each kind holds its own class, as a user's code does, so that no call tests for it. */
  private interface Calls extends Client {
    LongOperations operations();

    @Override
    default long get(long key) {
      return operations().get(key);
    }

    @Override
    default long put(long key, long value) {
      return operations().put(key, value);
    }

    @Override
    default long replace(long key, long value) {
      return operations().replace(key, value);
    }

    @Override
    default long remove(long key) {
      return operations().remove(key);
    }

    @Override
    default void getAll(long[] keys, long[] values) {
      operations().getAll(keys, values);
    }
  }

  private record HandleCalls(LongMap.Handle operations) implements Calls {
    @Override
    public void close() {
      operations.close();
    }
  }

  private record PlainCalls(LongMap operations) implements Calls {
    @Override
    public void close() {}
  }
}
