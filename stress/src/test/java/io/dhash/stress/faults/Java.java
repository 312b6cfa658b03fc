package io.dhash.stress.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongMap;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Starts other JVMs. */
final class Java {
  private Java() {}

  /** This JVM's class path behind the library, whose {@code Memory} then hides the stand-in. */
  static String classPath() {
    return locationOf(LongMap.class) + File.pathSeparator + System.getProperty("java.class.path");
  }

  /** The jar or directory that a class came from. */
  static String locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns all that the JVM wrote to stdout and stderr, and fails unless it ended normally. */
  static String run(String... arguments) throws IOException, InterruptedException {
    Path output = Files.createTempFile("dhash-fork", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    builder.command().addAll(List.of(arguments));
    // These would add flags, and a line about them.
    builder
        .environment()
        .keySet()
        .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    Process process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try {
      int status = process.waitFor();
      String text = Files.readString(output);
      assertThat(status).withFailMessage("the JVM ended with %d:%n%s", status, text).isZero();
      return text;
    } finally {
      process.destroyForcibly().waitFor();
      Files.delete(output);
    }
  }
}
