package io.dhash.bench.probe;

import io.dhash.LongMap;
import io.dhash.bench.workload.Keys;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;

/**
 * Times a save and a load beside a copy of the same file. The save and the copy end with a sync,
 * and the load and the copy read from the page cache. Each runs once, as it does at a restart.
 */
public final class SnapshotSpeed {
  private SnapshotSpeed() {}

  /** Something that is done with a file. */
  public interface FileStep {
    void run(Path file) throws IOException;
  }

  static Map<Metric, Double> ofLongs(int entries) {
    try (LongMap map = LongMap.builder().expectedSize(entries).build()) {
      for (int index = 0; index < entries; index++) {
        map.put(Keys.mixed(index), Keys.value(index));
      }
      return measure(map::save, file -> Keys.check(LongMap.builder().load(file).size(), entries));
    }
  }

  /** The loaded map stays open, since closing it is no part of a load. */
  public static Map<Metric, Double> measure(FileStep save, FileStep load) {
    try {
      Path directory = Files.createTempDirectory("dhash-bench");
      Path file = directory.resolve("snapshot");
      Path copy = directory.resolve("copy");
      try {
        return Map.of(
            Metric.SAVE, millis(save, file),
            Metric.LOAD, millis(load, file),
            Metric.FILE_COPY, millis(source -> copy(source, copy), file));
      } finally {
        Files.deleteIfExists(file);
        Files.deleteIfExists(copy);
        Files.delete(directory);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void copy(Path source, Path target) throws IOException {
    try (FileChannel copy =
        FileChannel.open(Files.copy(source, target), StandardOpenOption.WRITE)) {
      copy.force(true);
    }
  }

  private static double millis(FileStep step, Path file) throws IOException {
    long start = System.nanoTime();
    step.run(file);
    return (System.nanoTime() - start) / 1e6;
  }
}
