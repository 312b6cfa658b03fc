package io.dhash.stress.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What Linux says about the memory of this JVM. */
final class ThisProcess {
  private ThisProcess() {}

  static long residentBytes() {
    String line =
        read("status").stream().filter(l -> l.startsWith("VmRSS:")).findFirst().orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", "")) * 1024;
  }

  static int mappings() {
    return read("maps").size();
  }

  private static List<String> read(String name) {
    try {
      return Files.readAllLines(Path.of("/proc/self", name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
