package io.dhash.stress.mutants;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs test classes against a build of the library, in a JVM of their own. */
final class Checks {
  private static final Path TESTS = Path.of("src/test/java");

  /** The packages whose tests are the checks, the quickest first. */
  private static final List<String> SUITES = List.of("interleavings", "progress", "model");

  /** For each class, since one run may have twenty. */
  private static final long HANG_MINUTES = 10;

  private Checks() {}

  static List<String> all() throws IOException {
    List<String> names = new ArrayList<>();
    for (String suite : SUITES) {
      try (Stream<Path> files = Files.list(TESTS.resolve("io/dhash/stress").resolve(suite))) {
        files
            .map(file -> file.getFileName().toString())
            .filter(file -> file.endsWith("Test.java"))
            .sorted()
            .forEach(file -> names.add("io.dhash.stress." + suite + "." + file.split("\\.", 2)[0]));
      }
    }
    return names;
  }

  static String named(String simpleName) throws IOException {
    return all().stream()
        .filter(name -> name.endsWith("." + simpleName))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("there is no check " + simpleName));
  }

  /**
   * Returns what the first test to fail has found. A hang, a crash or a test that cannot do its
   * work is no finding, and throws.
   */
  static Optional<String> run(List<String> checks, Path classes, Path log)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add("-XX:ErrorFile=" + log + ".crash");
    command.addAll(List.of("-cp", classes + File.pathSeparator + Library.CLASS_PATH));
    command.add(CheckRunner.class.getName());
    command.addAll(checks);
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      if (!process.waitFor(HANG_MINUTES * checks.size(), TimeUnit.MINUTES)) {
        throw new IllegalStateException("the checks hang; see " + log);
      }
    } finally {
      process.destroyForcibly();
    }
    if (process.exitValue() != 0 && process.exitValue() != CheckRunner.FOUND) {
      throw new IllegalStateException("the checks could not do their work; see " + log);
    }
    return Files.readAllLines(log).stream()
        .filter(line -> line.startsWith(CheckRunner.FINDING))
        .map(line -> line.substring(CheckRunner.FINDING.length()))
        .findFirst();
  }
}
