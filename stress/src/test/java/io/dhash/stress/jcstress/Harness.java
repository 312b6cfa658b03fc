package io.dhash.stress.jcstress;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.subject.Subject;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jcstress.Main;
import org.openjdk.jcstress.infra.collectors.DiskReadCollector;
import org.openjdk.jcstress.infra.collectors.InProcessCollector;
import org.openjdk.jcstress.infra.collectors.TestResult;

/** Runs jcstress in a JVM that lacks the tests' classes, and so has the library's own Memory. */
final class Harness {
  private static final Path REPORTS = Path.of("target", "jcstress");
  private static final Duration HANG = Duration.ofMinutes(10);

  /**
   * A stride of 1 makes the actors meet before each sample, where they would otherwise drift apart
   * within a few of these long operations. Split compilation would multiply the forks by nine.
   */
  private static final String OPTIONS =
      "-f 1 -fsm 1 -iters 1 -strideSize 1 -strideCount 256 -sc false -af NONE -pth false -hs 128";

  private Harness() {}

  /** Runs each test for {@code length} in a fork with these flags. */
  static Collection<TestResult> run(
      Subject subject, Collection<String> tests, String flags, Duration length) throws Exception {
    Path directory = Files.createTempDirectory(Files.createDirectories(REPORTS), subject + "-");
    Path log = directory.resolve("output.txt");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", classPathWithoutTests(), Main.class.getName()));
    command.addAll(List.of(OPTIONS.split(" ")));
    command.addAll(List.of("-time", Long.toString(length.toMillis())));
    command.addAll(List.of("-t", "^(" + String.join("|", tests) + ")$"));
    command.add("-jvmArgs");
    command.add("--enable-native-access=ALL-UNNAMED -Ddhash.subject=" + subject + " " + flags);

    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(HANG)).as("jcstress ends; see %s", log).isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    Collection<TestResult> results = read(directory);
    assertThat(results.stream().map(TestResult::getName))
        .as("the tests that ran, which takes two cores; see %s", log)
        .containsAll(tests);
    return results;
  }

  private static Collection<TestResult> read(Path directory)
      throws IOException, ClassNotFoundException {
    InProcessCollector collector = new InProcessCollector();
    try (Stream<Path> files = Files.list(directory)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".bin.gz")).toList()) {
        DiskReadCollector reader = new DiskReadCollector(file.toString(), collector);
        reader.dump();
        reader.close();
      }
    }
    return collector.getTestResults();
  }

  private static String classPathWithoutTests() throws URISyntaxException {
    Path tests = Path.of(Harness.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(entry -> Path.of(entry).toAbsolutePath().normalize())
        .filter(entry -> !entry.equals(tests))
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }
}
