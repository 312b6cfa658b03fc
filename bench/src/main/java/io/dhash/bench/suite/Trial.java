package io.dhash.bench.suite;

import io.dhash.bench.store.Contender;

/** A contender on a workload. Rows that need the same trial share its forks. */
record Trial(Workload workload, Contender contender) {}
