package io.dhash.stress.torture;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.MapStats;
import io.dhash.stress.Selection;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckingMode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * {@code make soak}: tortures one map of each subject for a long time, and fails unless its memory
 * stays flat (G8). Its name keeps it out of {@code make test}.
 */
class Soak {
  private static final Duration ROUND = Duration.ofMillis(250);
  private static final int REPORTS = 20;
  private static final Path STATUS = Path.of("/proc/self/status");

  /** Less than what the map swings by between its tides. */
  private static final long MAP_TOLERANCE = 256 << 10;

  /** The Java heap is resident from the start, but the JIT's memory comes and goes. */
  private static final long PROCESS_TOLERANCE = 24 << 20;

  @Test
  void memoryStaysFlat() throws IOException, InterruptedException {
    String minutes = System.getProperty("dhash.soak.minutes", "");
    assertThat(minutes).as("MINUTES, a whole number from 1").matches("[1-9][0-9]{0,5}");
    List<Subject> subjects = Selection.subjects();
    Duration each = Duration.ofMinutes(Long.parseLong(minutes)).dividedBy(subjects.size());
    try (CheckingMode mode = new CheckingMode()) {
      for (Subject subject : subjects) {
        try (Torture torture = new Torture(mode, subject, Regimen.ROOMY, Selection.seed())) {
          soak(subject, torture, each);
        }
      }
    }
  }

  private static void soak(Subject subject, Torture torture, Duration length)
      throws IOException, InterruptedException {
    Gauge resident = new Gauge("resident", PROCESS_TOLERANCE);
    Gauge committed = new Gauge("committed", MAP_TOLERANCE);
    Gauge pending = new Gauge("pending", MAP_TOLERANCE);
    boolean onLinux = Files.exists(STATUS);
    List<Gauge> gauges =
        onLinux ? List.of(resident, committed, pending) : List.of(committed, pending);

    Instant start = Instant.now();
    for (long reports = 0; reports < REPORTS; ) {
      MapStats stats = torture.round(ROUND);
      committed.add(stats.committedBytes());
      pending.add(stats.pendingBytes());
      if (onLinux) {
        resident.add(residentBytes());
      }
      Duration elapsed = Duration.between(start, Instant.now());
      long due = elapsed.dividedBy(length.dividedBy(REPORTS));
      if (due > reports) {
        reports = due;
        String memory = gauges.stream().map(Gauge::latest).collect(Collectors.joining("  "));
        System.out.printf(
            "%s %,6d s  %s  entries %,6d%n", subject, elapsed.toSeconds(), memory, stats.size());
      }
    }
    System.out.println(torture.tally());
    gauges.forEach(System.out::println);
    assertThat(gauges).allMatch(Gauge::isFlat, "stays flat");
    torture.drain();
  }

  private static long residentBytes() throws IOException {
    return Files.readAllLines(STATUS).stream()
        .filter(line -> line.startsWith("VmRSS:"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .findFirst()
        .orElseThrow();
  }
}
