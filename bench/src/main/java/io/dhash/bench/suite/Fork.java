package io.dhash.bench.suite;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a class in a JVM of its own, whose compiler has seen no other contender. */
public final class Fork {
  private Fork() {}

  /** Starts the JVM, with its errors in its output. */
  public static Process start(List<String> flags, Class<?> main, List<String> args)
      throws IOException {
    return start(Build.current(), flags, main, args);
  }

  private static Process start(Build build, List<String> flags, Class<?> main, List<String> args)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home", ""), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of("-cp", build.classPath(), main.getName()));
    command.addAll(args);
    return new ProcessBuilder(command)
        .directory(build.root().toFile())
        .redirectErrorStream(true)
        .start();
  }

  /** Runs the class of that name in a build, waits for its end, and returns what it printed. */
  static String run(Build build, List<String> flags, Class<?> main, List<String> args)
      throws ForkFailure {
    try {
      Process fork = start(build, flags, main, args);
      String output;
      try (Reader reader = fork.inputReader()) {
        output = reader.readAllAsString();
      }
      if (fork.onExit().join().exitValue() != 0) {
        throw new ForkFailure(output + "exit status " + fork.exitValue(), null);
      }
      return output;
    } catch (IOException e) {
      throw new ForkFailure(e.toString(), e);
    }
  }
}
