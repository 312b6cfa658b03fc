package io.dhash.bench.workload;

/** The lookups of {@link Lookups}, as random as there, in a map whose keys are consecutive. */
public class SequentialLookups extends Lookups {
  @Override
  long key(long index) {
    return Keys.sequential(index);
  }
}
