package io.dhash.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Builds the C programs of {@code native-layout}. Without a compiler, the test is skipped. */
public final class CTools {
  private CTools() {}

  public static boolean isInstalled(String command) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, command)));
  }

  /** Returns the path of a target of that folder's Makefile. */
  public static String build(String name) {
    assumeTrue(isInstalled("cc") && isInstalled("make"), "there is no C compiler");
    try (Child make = new Child(List.of("make", "-s", "-C", "native-layout", "target/" + name))) {
      make.finish();
    }
    return Path.of("native-layout/target", name).toAbsolutePath().toString();
  }
}
