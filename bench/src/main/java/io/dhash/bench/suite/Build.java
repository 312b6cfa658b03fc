package io.dhash.bench.suite;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A compiled library together with the benchmarks that were compiled against it.
 *
 * @param root the top of its source tree, in which its forks run
 */
record Build(Path root, String classPath) {
  /** The make target that compiles both, and that lists the jars they need. */
  private static final String JARS = "bench/target/jars.classpath";

  /** The build that this JVM runs. */
  static Build current() {
    List<String> entries =
        Stream.of(System.getProperty("java.class.path", "").split(File.pathSeparator, -1))
            .map(entry -> Path.of(entry).toAbsolutePath().toString())
            .toList();
    return new Build(Path.of("").toAbsolutePath(), String.join(File.pathSeparator, entries));
  }

  /**
   * Unpacks a commit into an empty folder, and builds it with its own Makefile.
   *
   * @throws IllegalArgumentException if there is no such commit, or it does not build
   */
  static Build of(String commit, Path folder) throws IOException {
    String tar = folder.resolve("source.tar").toString();
    execute(commit, "git", "archive", "--output", tar, "--end-of-options", commit);
    execute(commit, "tar", "-xf", tar, "-C", folder.toString());
    execute(commit, "make", "-s", "-C", folder.toString(), JARS);
    List<String> entries = new ArrayList<>();
    // Modules lie at the top of the tree or one folder down, and keep their classes two deeper.
    try (Stream<Path> paths = Files.find(folder, 3, (path, _) -> path.endsWith("target/classes"))) {
      paths.sorted().forEach(classes -> entries.add(classes.toString()));
    }
    entries.add(Files.readString(folder.resolve(JARS)).strip());
    return new Build(folder, String.join(File.pathSeparator, entries));
  }

  private static void execute(String commit, String... command) throws IOException {
    if (new ProcessBuilder(command).inheritIO().start().onExit().join().exitValue() != 0) {
      throw new IllegalArgumentException(
          "AGAINST=" + commit + " cannot be built: " + command[0] + " failed");
    }
  }
}
