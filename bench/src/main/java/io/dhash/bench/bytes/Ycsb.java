package io.dhash.bench.bytes;

import io.dhash.bench.workload.Keys;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;

/** YCSB's workloads A, with 50% updates, and B, with 5%. The rest are reads, and all keys exist. */
@State(Scope.Benchmark)
@OperationsPerInvocation(Ycsb.OPERATIONS)
public class Ycsb {
  static final int OPERATIONS = 1024;

  @Param("DHASH_BYTES")
  public BytesContender contender = BytesContender.DHASH_BYTES;

  @Param("1000000")
  public int entries;

  private @Nullable BlobStore store;

  /**
   * One thread's indexes. They are drawn beforehand, since a Zipfian draw costs as much as a get.
   */
  @State(Scope.Thread)
  public static class Script {
    private final Blobs blobs = new Blobs();
    private int[] indexes = {};
    private int position;
    private long random;
    private BlobStore.@Nullable Client client;

    @Setup(Level.Trial)
    public void draw(BenchmarkParams benchmark, ThreadParams thread) {
      int entries = Integer.parseInt(benchmark.getParam("entries"));
      SplittableRandom dice = new SplittableRandom(thread.getThreadIndex());
      IntStream draws = dice.ints(0, entries);
      if (benchmark.getBenchmark().endsWith("Zipfian")) {
        Zipfian zipfian = new Zipfian(entries);
        draws = IntStream.generate(() -> zipfian.next(dice));
      }
      indexes = draws.limit((long) Math.ceilDiv(entries, OPERATIONS) * OPERATIONS).toArray();
      random = dice.nextLong();
    }

    /** A handle that stayed online between iterations would hold up the other threads' memory. */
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
    Blobs.fill(store, entries);
    System.gc();
  }

  @TearDown(Level.Trial)
  public void checkSize() {
    try (BlobStore closing = Objects.requireNonNull(store)) {
      Keys.check(closing.size(), entries);
    }
  }

  @Benchmark
  public void aUniform(Script script) {
    run(script, 50);
  }

  @Benchmark
  public void aZipfian(Script script) {
    run(script, 50);
  }

  @Benchmark
  public void bUniform(Script script) {
    run(script, 5);
  }

  @Benchmark
  public void bZipfian(Script script) {
    run(script, 5);
  }

  private void run(Script script, int percentUpdates) {
    if (script.client == null) {
      script.client = Objects.requireNonNull(store).client();
    }
    BlobStore.Client client = script.client;
    long random = script.random;
    for (int i = script.position; i < script.position + OPERATIONS; i++) {
      random = Keys.next(random);
      if (Keys.below(random, 100) < percentUpdates) {
        script.blobs.write(client, script.indexes[i], random);
      } else {
        script.blobs.read(client, script.indexes[i]);
      }
    }
    script.random = random;
    script.position = (script.position + OPERATIONS) % script.indexes.length;
  }
}
