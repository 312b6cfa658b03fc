package io.dhash.bench.results;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;

/**
 * Where, how and when some results were measured.
 *
 * @param settings the variables given to make, such as {@code QUICK=1 FORKS=5}
 * @param commit the source that was measured, with "+changes" if some of it was not committed
 */
public record Run(
    String hardware,
    int cores,
    String system,
    String jdk,
    String settings,
    String commit,
    String date) {

  /** Describes a run that starts now, on this machine and from the source in this folder. */
  public static Run startingNow(String settings) {
    boolean changed = git("status", "--porcelain", "--", ":(glob)**/src/main/**").isPresent();
    return new Run(
        processor(),
        Runtime.getRuntime().availableProcessors(),
        System.getProperty("os.name", "")
            + " "
            + System.getProperty("os.version", "").replaceFirst("^(\\d+\\.\\d+).*", "$1"),
        System.getProperty("java.version", ""),
        settings,
        git("rev-parse", "--short", "HEAD").orElse("unknown") + (changed ? "+changes" : ""),
        LocalDate.now(ZoneOffset.UTC).toString());
  }

  /** Whether its sizes or durations were scaled down, so that its figures mean nothing. */
  public boolean isSmokeTest() {
    return settings.contains("SCALE=");
  }

  /** The hardware, the system and the JDK, for a caption. */
  public String machine() {
    return hardware
        + ", "
        + cores
        + (cores == 1 ? " core, " : " cores, ")
        + system
        + ", JDK "
        + jdk;
  }

  /** The commit, the date and the settings, for a caption. */
  public String occasion() {
    return commit + " (" + date + (settings.isEmpty() ? "" : ", " + settings) + ")";
  }

  private static String processor() {
    List<String> lines;
    try {
      lines = Files.readAllLines(Path.of("/proc/cpuinfo"));
    } catch (IOException _) {
      lines = List.of(); // Only Linux has the file. Elsewhere the architecture has to do.
    }
    String model =
        lines.stream()
            .filter(line -> line.startsWith("model name"))
            .map(line -> line.substring(line.indexOf(':') + 1).strip())
            .findFirst()
            .orElse(System.getProperty("os.arch", ""));
    return model + (lines.stream().anyMatch(line -> line.contains(" hypervisor")) ? " VM" : "");
  }

  /** What git prints, or nothing if it is not installed or this is no repository. */
  private static Optional<String> git(String... args) {
    ProcessBuilder command = new ProcessBuilder("git");
    command.command().addAll(List.of(args));
    try (Reader output =
        command.redirectError(ProcessBuilder.Redirect.DISCARD).start().inputReader()) {
      return Optional.of(output.readAllAsString().strip()).filter(text -> !text.isEmpty());
    } catch (IOException _) {
      return Optional.empty();
    }
  }
}
