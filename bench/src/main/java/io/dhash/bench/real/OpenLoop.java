package io.dhash.bench.real;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.run.Latencies;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntConsumer;
import org.HdrHistogram.Histogram;

/**
 * Takes a map through its life at a fixed rate, with a write and a random hit in turn. There is one
 * caller, which leaves a core to the map's maintenance or to the collector.
 */
public final class OpenLoop {
  /** 500,000 operations a second, which the slowest peer can sustain. */
  private static final Pacer PACER = new Pacer(System::nanoTime, 2000);

  /** Small maps go first, so that the compiler has seen every path. */
  private static final int REHEARSALS = 3;

  private static final int REHEARSAL_FRACTION = 16;

  /** The shrink leaves one entry in this many. */
  private static final int SURVIVORS = 32;

  /** What the writes do. */
  public enum Phase {
    /** They fill a map that was not presized, unless it cannot grow. */
    GROW,
    /** They change values. This shows the pauses of the machine itself. */
    STEADY,
    /** They put an {@link Attack}'s keys, again and again. */
    FLOOD,
    /** They remove the oldest keys. */
    SHRINK;

    public Metric metric(Percentile percentile) {
      return Metric.valueOf(name() + "_" + percentile.name());
    }
  }

  /** What is reported of each phase. */
  public enum Percentile {
    P50(50, "p50"),
    P99(99, "p99"),
    P999(99.9, "p99.9"),
    MAX(100, "max");

    public final String label;
    private final double rank;

    Percentile(double rank, String label) {
      this.rank = rank;
      this.label = label;
    }
  }

  private final Map<Metric, Double> figures = new EnumMap<>(Metric.class);
  private final Store store;
  private int oldest;
  private int live;
  private long random = 1;

  /** The write with some number, counted from 0 in each phase. */
  private interface Write {
    void run(Client client, int number);
  }

  private OpenLoop(Store store) {
    this.store = store;
  }

  public static Map<Metric, Double> measure(LongContender contender, int entries) {
    for (int i = 0; i < REHEARSALS; i++) {
      live(contender, Math.max(2 * Attack.KEYS, entries / REHEARSAL_FRACTION));
    }
    System.gc();
    return live(contender, entries);
  }

  private static Map<Metric, Double> live(LongContender contender, int entries) {
    int presize = contender == LongContender.CHRONICLE ? entries + Attack.KEYS : 0;
    try (Store store = contender.open(presize)) {
      OpenLoop loop = new OpenLoop(store);
      loop.run(Phase.GROW, entries, loop::add);
      loop.run(Phase.STEADY, entries / 2, loop::overwrite);
      long[] hostile = Attack.on(contender, store);
      loop.run(Phase.FLOOD, entries / 2, (client, number) -> plant(client, number, hostile));
      Attack.confirm(store);
      loop.run(Phase.SHRINK, entries - entries / SURVIVORS, loop::remove);
      Keys.check(store.size(), entries / SURVIVORS + Attack.KEYS);
      return loop.figures;
    }
  }

  private void run(Phase phase, int writes, Write write) {
    Histogram nanos = Latencies.histogram();
    try (Client client = store.client()) {
      IntConsumer operation =
          number -> {
            if (number % 2 == 0) {
              write.run(client, number / 2);
            } else {
              long index = pick();
              Keys.check(client.get(Keys.mixed(index)), Keys.value(index));
            }
          };
      PACER.run(2 * writes, operation, nanos);
    }
    for (Percentile percentile : Percentile.values()) {
      figures.put(phase.metric(percentile), nanos.getValueAtPercentile(percentile.rank) / 1e3);
    }
  }

  private void add(Client client, int index) {
    Keys.check(client.put(Keys.mixed(index), Keys.value(index)), Client.MISSING);
    live++;
  }

  private void overwrite(Client client, int unusedNumber) {
    long index = pick();
    Keys.check(client.put(Keys.mixed(index), Keys.value(index)), Keys.value(index));
  }

  private static void plant(Client client, int number, long[] hostile) {
    long before = number < hostile.length ? Client.MISSING : Keys.value(number - hostile.length);
    Keys.check(client.put(hostile[number % hostile.length], Keys.value(number)), before);
  }

  private void remove(Client client, int index) {
    Keys.check(client.remove(Keys.mixed(index)), Keys.value(index));
    oldest++;
    live--;
  }

  private long pick() {
    random = Keys.next(random);
    return oldest + Keys.below(random, live);
  }
}
