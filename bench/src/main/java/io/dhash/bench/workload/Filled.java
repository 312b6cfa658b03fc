package io.dhash.bench.workload;

import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A map that holds the indexes below {@link #entries} when a benchmark starts. */
@State(Scope.Benchmark)
public abstract class Filled {
  /** Operations in one call of a benchmark method. It makes JMH's own loop vanish beside them. */
  static final int OPERATIONS = 1600;

  /** Some million calls in all, which is enough for the compiler to finish with their paths. */
  private static final int CROWD_TURNS = 1000;

  @Param("DHASH")
  public LongContender contender = LongContender.DHASH;

  @Param("1000000")
  public int entries;

  /** Inserts less removals, as the threads have counted them. */
  final LongAdder added = new LongAdder();

  private @Nullable Store store;
  private @Nullable Crowd crowd;

  @Setup(Level.Trial)
  public void fill() {
    if (Boolean.getBoolean(Crowd.PROPERTY)) {
      crowd = new Crowd(CROWD_TURNS);
    }
    fill(contender.open(entries));
    // Tenures the entries, so that no young collection copies them during the measurement.
    System.gc();
  }

  void fill(Store empty) {
    store = empty;
    Keys.fill(empty, entries, this::key);
  }

  @TearDown(Level.Trial)
  public void checkSize() {
    try (Store closing = store();
        Crowd _ = crowd) {
      Keys.check(closing.size(), entries + added.sum());
    }
  }

  long key(long index) {
    return Keys.mixed(index);
  }

  final Store store() {
    return Objects.requireNonNull(store);
  }
}
