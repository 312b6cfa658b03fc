package io.dhash.internal.memory;

/** Java has no prefetch instruction, so this stands in for one. */
public final class Prefetch {
  private Prefetch() {}

  /**
   * Loads the word at each address, to bring it into the cache. A loop with nothing else in it
   * keeps the most misses in flight: with the hashing inside the loop, a batch takes half as long
   * again. The loads are plain so that the compiler can unroll it.
   *
   * @return a sum that means nothing. Store it, or the compiler drops the loads.
   */
  public static long words(long[] addresses, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += Memory.loadPlain(addresses[i], 0);
    }
    return sum;
  }
}
