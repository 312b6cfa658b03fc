package io.dhash.internal.engine;

import java.util.List;

/** The figures that {@code MapStats} documents. */
public record Statistics(
    long size,
    long buckets,
    String hashName,
    long rebuilds,
    boolean rebuilding,
    long floods,
    int longestChain,
    long committedBytes,
    long maxBytes,
    long pendingBytes,
    List<String> stalledThreads) {
  /** For a map whose entries are not one to one with its engine's. */
  public Statistics withSize(long entries) {
    return new Statistics(
        entries,
        buckets,
        hashName,
        rebuilds,
        rebuilding,
        floods,
        longestChain,
        committedBytes,
        maxBytes,
        pendingBytes,
        stalledThreads);
  }
}
