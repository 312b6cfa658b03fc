package io.dhash.bench.workload;

/** The lookups of {@link Lookups} in a map whose keys are consecutive multiples of 2^32. */
public class ShiftedLookups extends Lookups {
  @Override
  long key(long index) {
    return (index + 1) << Integer.SIZE;
  }
}
