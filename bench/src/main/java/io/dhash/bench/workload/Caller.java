package io.dhash.bench.workload;

import io.dhash.bench.store.Client;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** What one benchmark thread keeps between calls. */
@State(Scope.Thread)
public class Caller {
  /** The state of its generator: see {@link Keys#next}. */
  long random;

  /** Its live indexes are {@code oldest + i * stride} for each i below {@code live}. */
  long oldest;

  int stride;
  int live;

  private @Nullable Client client;

  @Setup(Level.Trial)
  public void takeSeat(ThreadParams thread) {
    takeSeat(thread.getThreadIndex(), thread.getThreadCount());
  }

  void takeSeat(int seat, int seats) {
    random = Keys.mixed(-2L - seat);
    oldest = seat;
    stride = seats;
  }

  /** A handle serves one thread, so each iteration opens its own on the thread that runs it. */
  @TearDown(Level.Iteration)
  public void leave() {
    if (client != null) {
      client.close();
      client = null;
    }
  }

  Client client(Filled map) {
    if (client == null) {
      client = map.store().client();
    }
    return client;
  }

  /** The number of its live indexes, which at first is its share of the map's entries. */
  int live(Filled map) {
    if (live == 0) {
      live = Math.ceilDiv(map.entries - (int) oldest, stride);
    }
    return live;
  }
}
