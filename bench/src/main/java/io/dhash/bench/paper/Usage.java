package io.dhash.bench.paper;

/**
 * What the DHASH paper calls a usage pattern.
 *
 * @param lookups the percentage of operations; inserts and removals share the rest equally
 * @param hits the percentage of lookups that are of a present key
 * @param load the entries for each bucket
 */
record Usage(int workers, int lookups, int hits, int load) {
  /** The paper looks up keys of ten million in a table of 16,384, so that nearly all are absent. */
  static Usage typical(int workers) {
    return new Usage(workers, 90, 0, 16);
  }

  Usage withLookups(int percent) {
    return new Usage(workers, percent, hits, load);
  }

  Usage withHits(int percent) {
    return new Usage(workers, lookups, percent, load);
  }

  Usage withLoad(int entriesPerBucket) {
    return new Usage(workers, lookups, hits, entriesPerBucket);
  }
}
