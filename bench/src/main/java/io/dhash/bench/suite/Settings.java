package io.dhash.bench.suite;

import io.dhash.bench.results.Numbers;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * How {@code make bench} or {@code make paper} runs.
 *
 * @param only selects the rows in whose names it is found
 * @param quick whether iterations are short
 * @param forks the JVMs per contender and workload
 * @param scale multiplies every size; below 1 it is for smoke tests
 * @param against the commit to compare this build with, or empty to compare it with the peers
 */
public record Settings(Pattern only, boolean quick, int forks, double scale, String against) {
  private static final Set<String> NAMES = Set.of("ONLY", "QUICK", "FORKS", "SCALE", "AGAINST");

  /** Leaves each thread more keys than one call of a benchmark removes in a row. */
  private static final int MIN_ENTRIES = 2000;

  /** Reads arguments of the form NAME=value, in which an empty value means the default. */
  public static Settings parse(String... args) {
    Map<String, String> given = new HashMap<>();
    for (String arg : args) {
      String[] parts = arg.split("=", 2);
      if (parts.length < 2 || !NAMES.contains(parts[0])) {
        throw new IllegalArgumentException(
            arg + " is not ONLY=, QUICK=, FORKS=, SCALE= or AGAINST=");
      }
      if (!parts[1].isEmpty()) {
        given.put(parts[0], parts[1]);
      }
    }
    boolean quick = !given.getOrDefault("QUICK", "0").matches("(?i)0|no|false");
    String against = given.getOrDefault("AGAINST", "");
    int usualForks = !against.isEmpty() ? Verdict.FEWEST_ROUNDS : quick ? 1 : 3;
    String forks = given.getOrDefault("FORKS", Integer.toString(usualForks));
    if (!forks.matches("[1-9]\\d?")) {
      throw new IllegalArgumentException("FORKS must be from 1 to 99, not " + forks);
    }
    String scale = given.getOrDefault("SCALE", "1");
    if (!scale.matches("1(\\.0*)?|0?\\.0*[1-9]\\d*")) {
      throw new IllegalArgumentException("SCALE must be above 0 and at most 1, not " + scale);
    }
    Pattern only = regex(given.getOrDefault("ONLY", against.isEmpty() ? "" : Catalogue.STANDING));
    return new Settings(only, quick, Integer.parseInt(forks), Double.parseDouble(scale), against);
  }

  /** What must be given to make to measure in the same way again. */
  public String variables() {
    return (quick ? "QUICK=1 " : "")
        + "FORKS="
        + forks
        + (scale < 1 ? " SCALE=" + Numbers.stored(scale) : "");
  }

  int scaled(int entries) {
    return Math.max(MIN_ENTRIES, (int) (entries * scale));
  }

  /** The length of a JMH iteration. A smoke test shortens it too. */
  long iterationMillis() {
    return Math.max(20, (long) ((quick ? 300 : 400) * Math.sqrt(scale)));
  }

  int iterations() {
    return quick ? 3 : 5;
  }

  private static Pattern regex(String only) {
    try {
      return Pattern.compile(only, Pattern.CASE_INSENSITIVE);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException("ONLY is no regular expression: " + e.getDescription(), e);
    }
  }
}
