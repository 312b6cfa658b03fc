package io.dhash.internal.memory;

import java.util.concurrent.atomic.AtomicLong;

/** A running sum of {@link Cost}s. Each amount is atomic, but not the three together. Lock-free. */
final class CostCounter {
  private final AtomicLong addresses = new AtomicLong();
  private final AtomicLong data = new AtomicLong();
  private final AtomicLong mappings = new AtomicLong();

  void add(Cost cost) {
    addresses.addAndGet(cost.addresses());
    data.addAndGet(cost.data());
    mappings.addAndGet(cost.mappings());
  }

  void subtract(Cost cost) {
    addresses.addAndGet(-cost.addresses());
    data.addAndGet(-cost.data());
    mappings.addAndGet(-cost.mappings());
  }

  Cost sum() {
    return new Cost(addresses.get(), data.get(), mappings.get());
  }
}
