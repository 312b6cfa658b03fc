package io.dhash.bench.workload;

import io.dhash.bench.store.Client;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/** Threads that each add ever-new keys to one map, and remove their oldest. */
@OperationsPerInvocation(Filled.OPERATIONS)
public class SlidingKeys extends Filled {
  private enum Step {
    READ,
    INSERT,
    REMOVE,
    UPDATE
  }

  private static final Step[] READ_HEAVY = shuffled(98, 1, 1, 0);
  private static final Step[] EXCHANGE = shuffled(10, 40, 40, 10);

  /** Add an order, read one, amend one, cancel the oldest. These count as four operations. */
  @Benchmark
  public void orders(Caller caller) {
    Client client = caller.client(this);
    int live = caller.live(this);
    long stride = caller.stride;
    long oldest = caller.oldest;
    long random = caller.random;
    for (int i = 0; i < OPERATIONS; i += 4) {
      insert(client, oldest + live * stride);
      random = Keys.next(random);
      read(client, oldest + Keys.below(random, live) * stride);
      random = Keys.next(random);
      update(client, oldest + Keys.below(random, live) * stride, random);
      remove(client, oldest);
      oldest += stride;
    }
    caller.oldest = oldest;
    caller.random = random;
  }

  /** The proportions of conc-map-bench's "read heavy": 98% read, 1% insert, 1% remove. */
  @Benchmark
  public void readHeavy(Caller caller) {
    follow(READ_HEAVY, caller);
  }

  /** Those of its "exchange": 10% read, 40% insert, 40% remove, 10% update. */
  @Benchmark
  public void exchange(Caller caller) {
    follow(EXCHANGE, caller);
  }

  private void follow(Step[] steps, Caller caller) {
    Client client = caller.client(this);
    int live = caller.live(this);
    long stride = caller.stride;
    long oldest = caller.oldest;
    long random = caller.random;
    for (Step step : steps) {
      random = Keys.next(random);
      if (step == Step.READ) {
        read(client, oldest + Keys.below(random, live) * stride);
      } else if (step == Step.UPDATE) {
        update(client, oldest + Keys.below(random, live) * stride, random);
      } else if (step == Step.INSERT) {
        insert(client, oldest + live * stride);
        live++;
      } else {
        remove(client, oldest);
        oldest += stride;
        live--;
      }
    }
    caller.oldest = oldest;
    caller.random = random;
  }

  private void insert(Client client, long index) {
    Keys.check(client.put(key(index), Keys.value(index)), Client.MISSING);
  }

  private void read(Client client, long index) {
    Keys.checkRevision(client.get(key(index)), index);
  }

  private void update(Client client, long index, long random) {
    Keys.checkRevision(client.replace(key(index), Keys.revised(index, random)), index);
  }

  private void remove(Client client, long index) {
    Keys.checkRevision(client.remove(key(index)), index);
  }

  /** One call's steps, from their percentages in the order of {@link Step}. */
  private static Step[] shuffled(int... percentages) {
    List<Step> steps = new ArrayList<>();
    for (int i = 0; i < percentages.length; i++) {
      steps.addAll(Collections.nCopies(OPERATIONS * percentages[i] / 100, Step.values()[i]));
    }
    Collections.shuffle(steps, new Random(1));
    return steps.toArray(Step[]::new);
  }
}
