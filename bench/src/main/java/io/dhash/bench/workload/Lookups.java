package io.dhash.bench.workload;

import io.dhash.bench.store.Client;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Random lookups of well-mixed keys in a map that does not change. */
@OperationsPerInvocation(Filled.OPERATIONS)
public class Lookups extends Filled {
  private static final int BATCH = 64;

  /** One thread's arrays for {@code getAll}. */
  @State(Scope.Thread)
  public static class Batch {
    final long[] keys = new long[BATCH];
    final long[] expected = new long[BATCH];
    final long[] values = new long[BATCH];
  }

  @Benchmark
  public void hits(Caller caller) {
    Client client = caller.client(this);
    int bound = entries;
    long random = caller.random;
    for (int i = 0; i < OPERATIONS; i++) {
      random = Keys.next(random);
      long index = Keys.below(random, bound);
      Keys.check(client.get(key(index)), Keys.value(index));
    }
    caller.random = random;
  }

  @Benchmark
  public void misses(Caller caller) {
    Client client = caller.client(this);
    int bound = entries;
    long random = caller.random;
    for (int i = 0; i < OPERATIONS; i++) {
      random = Keys.next(random);
      Keys.check(client.get(key(bound + Keys.below(random, bound))), Client.MISSING);
    }
    caller.random = random;
  }

  @Benchmark
  public void batches(Caller caller, Batch batch) {
    Client client = caller.client(this);
    long random = caller.random;
    for (int done = 0; done < OPERATIONS; done += BATCH) {
      for (int i = 0; i < BATCH; i++) {
        random = Keys.next(random);
        long index = Keys.below(random, entries);
        batch.keys[i] = key(index);
        batch.expected[i] = Keys.value(index);
      }
      client.getAll(batch.keys, batch.values);
      int wrong = Arrays.mismatch(batch.values, batch.expected);
      if (wrong >= 0) {
        Keys.check(batch.values[wrong], batch.expected[wrong]);
      }
    }
    caller.random = random;
  }
}
