package io.dhash.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a class of the tests in a JVM of its own. */
public final class Jvm {
  private Jvm() {}

  /** Returns the lines that the program printed, and fails unless it ended normally. */
  public static List<String> run(List<String> flags, Class<?> program, String argument)
      throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command(flags, program.getName(), argument)).start();
    try {
      int status = process.waitFor();
      String errors = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(status).as(errors).isZero();
      return process.inputReader().readAllLines();
    } finally {
      process.destroyForcibly();
    }
  }

  /** The command for a program that uses the library, and should start quickly. */
  public static List<String> command(String... programAndArguments) {
    return command(
        List.of(
            "--enable-native-access=ALL-UNNAMED", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
        programAndArguments);
  }

  private static List<String> command(List<String> flags, String... programAndArguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(programAndArguments));
    return command;
  }
}
