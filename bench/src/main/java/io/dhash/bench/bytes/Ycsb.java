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
   * One thread's steps, as the benchmark's name says. They are drawn beforehand, since a Zipfian
   * draw costs as much as a get.
   */
  @State(Scope.Thread)
  public static class Script {
    private final Blobs blobs = new Blobs();
    private int[] steps = {};
    private int position;
    private BlobStore.@Nullable Client client;

    @Setup(Level.Trial)
    public void draw(BenchmarkParams benchmark, ThreadParams thread) {
      int entries = Integer.parseInt(benchmark.getParam("entries"));
      String method = benchmark.getBenchmark().replaceFirst(".*\\.", "");
      SplittableRandom dice = new SplittableRandom(thread.getThreadIndex());
      IntStream draws = dice.ints(0, entries);
      if (method.endsWith("Zipfian")) {
        Zipfian zipfian = new Zipfian(entries);
        draws = IntStream.generate(() -> zipfian.next(dice));
      }
      int percentUpdates = method.startsWith("a") ? 50 : 5;
      steps =
          draws
              .map(index -> dice.nextInt(100) < percentUpdates ? Blobs.writeOf(index) : index)
              .limit((long) Math.ceilDiv(entries, OPERATIONS) * OPERATIONS)
              .toArray();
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
    run(script);
  }

  @Benchmark
  public void aZipfian(Script script) {
    run(script);
  }

  @Benchmark
  public void bUniform(Script script) {
    run(script);
  }

  @Benchmark
  public void bZipfian(Script script) {
    run(script);
  }

  private void run(Script script) {
    if (script.client == null) {
      script.client = Objects.requireNonNull(store).client();
    }
    script.blobs.play(script.client, script.steps, script.position, script.position + OPERATIONS);
    script.position = (script.position + OPERATIONS) % script.steps.length;
  }
}
