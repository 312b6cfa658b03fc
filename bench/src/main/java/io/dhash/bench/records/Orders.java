package io.dhash.bench.records;

import io.dhash.bench.workload.Keys;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** The workloads on a map of orders. An order's id and price are those of its index in Keys. */
@State(Scope.Benchmark)
@OperationsPerInvocation(Orders.OPERATIONS)
public class Orders {
  /** Operations in one call of a benchmark method. It makes JMH's own loop vanish beside them. */
  static final int OPERATIONS = 1600;

  /** The ids in one {@code getAll}, as in the rows of {@code LongMap}. */
  static final int BATCH = 64;

  @Param("RECORDS")
  public RecordContender contender = RecordContender.RECORDS;

  @Param("1000000")
  public int entries;

  private @Nullable OrderStore store;

  /** What one thread keeps between calls. Its indexes are {@code oldest + i * stride}. */
  @State(Scope.Thread)
  public static class Trader {
    private final long[] ids = new long[BATCH];
    private final long[] expected = new long[BATCH];
    private final long[] prices = new long[BATCH];
    private long random;
    private long oldest;
    private int seat;
    private int stride;
    private OrderStore.@Nullable Client client;

    @Setup(Level.Trial)
    public void takeSeat(ThreadParams thread) {
      takeSeat(thread.getThreadIndex(), thread.getThreadCount());
    }

    void takeSeat(int seat, int seats) {
      this.seat = seat;
      oldest = seat;
      stride = seats;
      random = Keys.mixed(-2L - seat);
    }

    /** A handle serves one thread, so each iteration opens its own on the thread that runs it. */
    @TearDown(Level.Iteration)
    public void leave() {
      if (client != null) {
        client.close();
        client = null;
      }
    }
  }

  @Setup(Level.Trial)
  public void fill() {
    store = contender.open(entries);
    fill(store, entries);
    // Tenures the entries, so that no young collection copies them during the measurement.
    System.gc();
  }

  /** Adds the indexes below {@code count}, and waits until the map is at rest. */
  static void fill(OrderStore store, int count) {
    try (OrderStore.Client client = store.client()) {
      for (int index = 0; index < count; index++) {
        Keys.check(client.add(Keys.mixed(index), Keys.value(index)));
      }
    }
    store.settle();
  }

  @TearDown(Level.Trial)
  public void checkSize() {
    try (OrderStore closing = store()) {
      Keys.check(closing.size(), entries);
    }
  }

  /** Random lookups in a map that does not change. */
  @Benchmark
  public void hits(Trader trader) {
    OrderStore.Client client = clientOf(trader);
    int bound = entries;
    long random = trader.random;
    for (int i = 0; i < OPERATIONS; i++) {
      random = Keys.next(random);
      long index = Keys.below(random, bound);
      Keys.check(client.get(Keys.mixed(index)), Keys.value(index));
    }
    trader.random = random;
  }

  /** The same lookups, {@link #BATCH} at a time. */
  @Benchmark
  public void batches(Trader trader) {
    OrderStore.Client client = clientOf(trader);
    long random = trader.random;
    for (int done = 0; done < OPERATIONS; done += BATCH) {
      for (int i = 0; i < BATCH; i++) {
        random = Keys.next(random);
        long index = Keys.below(random, entries);
        trader.ids[i] = Keys.mixed(index);
        trader.expected[i] = Keys.value(index);
      }
      client.getAll(trader.ids, trader.prices);
      for (int i = 0; i < BATCH; i++) {
        Keys.check(trader.prices[i], trader.expected[i]);
      }
    }
    trader.random = random;
  }

  /** Add an order, read one, amend two fields of one, cancel the oldest: four operations. */
  @Benchmark
  public void orders(Trader trader) {
    OrderStore.Client client = clientOf(trader);
    int live = Math.ceilDiv(entries - trader.seat, trader.stride);
    long stride = trader.stride;
    long oldest = trader.oldest;
    long random = trader.random;
    for (int i = 0; i < OPERATIONS; i += 4) {
      long added = oldest + live * stride;
      Keys.check(client.add(Keys.mixed(added), Keys.value(added)));
      random = Keys.next(random);
      long read = oldest + Keys.below(random, live) * stride;
      Keys.checkRevision(client.get(Keys.mixed(read)), read);
      random = Keys.next(random);
      long amended = oldest + Keys.below(random, live) * stride;
      Keys.check(client.amend(Keys.mixed(amended), Keys.revised(amended, random)));
      Keys.check(client.cancel(Keys.mixed(oldest)));
      oldest += stride;
    }
    trader.oldest = oldest;
    trader.random = random;
  }

  OrderStore store() {
    return Objects.requireNonNull(store);
  }

  private OrderStore.Client clientOf(Trader trader) {
    if (trader.client == null) {
      trader.client = store().client();
    }
    return trader.client;
  }
}
