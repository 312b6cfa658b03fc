package io.dhash.bench.probe;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Describes another JVM with this one's JDK and class path. */
public final class Jvm {
  private Jvm() {}

  public static ProcessBuilder command(List<String> flags, Class<?> main, List<String> args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home", ""), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path", ""), main.getName()));
    command.addAll(args);
    return new ProcessBuilder(command);
  }
}
