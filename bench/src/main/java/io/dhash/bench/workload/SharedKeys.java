package io.dhash.bench.workload;

import io.dhash.bench.store.Client;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** Threads that read and write the same keys. */
@OperationsPerInvocation(Filled.OPERATIONS)
public class SharedKeys extends Filled {
  /** 90% get, 5% put and 5% remove over twice as many keys as entries, so half stay present. */
  @Benchmark
  public void mixed(Caller caller) {
    Client client = caller.client(this);
    int bound = 2 * entries;
    long random = caller.random;
    int grown = 0;
    for (int i = 0; i < OPERATIONS; i++) {
      random = Keys.next(random);
      long index = Keys.below(random, bound);
      random = Keys.next(random);
      long percentile = Keys.below(random, 100);
      long answer;
      if (percentile < 90) {
        answer = client.get(key(index));
      } else if (percentile < 95) {
        answer = client.put(key(index), Keys.value(index));
        grown += answer == Client.MISSING ? 1 : 0;
      } else {
        answer = client.remove(key(index));
        grown -= answer == Client.MISSING ? 0 : 1;
      }
      if (answer != Client.MISSING) {
        Keys.check(answer, Keys.value(index));
      }
    }
    caller.random = random;
    added.add(grown);
  }

  /** Every thread alternates between a get and a put of one key. */
  @Benchmark
  public void hotKey(Caller caller) {
    Client client = caller.client(this);
    long key = key(0);
    long random = caller.random;
    for (int i = 0; i < OPERATIONS; i += 2) {
      random = Keys.next(random);
      Keys.checkRevision(client.get(key), 0);
      Keys.checkRevision(client.put(key, Keys.revised(0, random)), 0);
    }
    caller.random = random;
  }
}
