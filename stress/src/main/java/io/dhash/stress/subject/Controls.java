package io.dhash.stress.subject;

import io.dhash.LongHash;
import io.dhash.MapStats;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** The methods that every kind of map has, though no type of the library says so. */
public record Controls(
    LongSupplier size,
    Runnable clear,
    Runnable reseed,
    Rebuilder rebuild,
    Supplier<MapStats> stats,
    Saver save,
    Runnable close) {
  interface Rebuilder {
    void run(long expectedSize, LongHash hash, int threads);
  }

  interface Saver {
    void run(Path file) throws IOException;
  }
}
