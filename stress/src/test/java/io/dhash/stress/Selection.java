package io.dhash.stress;

import io.dhash.stress.subject.Subject;
import java.util.Arrays;
import java.util.List;

/** What the system properties behind {@code make stress} ask of a suite. */
public final class Selection {
  private Selection() {}

  /**
   * Whether to run in full, and not the quick share of {@code make test} and {@code make
   * test-slow}.
   */
  public static boolean isFull() {
    return "full".equals(System.getProperty("dhash.stress"));
  }

  /**
   * Whether a subject gets less of the quick run than others: the engines that few will choose, and
   * the map that {@link #skipsEngineTests}.
   */
  public static boolean isSampled(Subject subject) {
    return (!isFull() && subject.takesLocks()) || skipsEngineTests(subject);
  }

  /**
   * Whether a quick run spares a subject the long tests of its engine. A map of records has the
   * nodes, tables and rebuilds of {@code LONG_DHASH}.
   */
  public static boolean skipsEngineTests(Subject subject) {
    return !isFull() && subject == Subject.RECORD_DHASH;
  }

  /** A subject's share of an amount of work. */
  public static int share(Subject subject, int amount) {
    return isSampled(subject) ? Math.ceilDiv(amount, 4) : amount;
  }

  public static long seed() {
    return Long.getLong("dhash.seed", 1);
  }

  public static List<Subject> unsampledSubjects() {
    return subjects().stream().filter(subject -> !isSampled(subject)).toList();
  }

  /** The subjects for a long test of an engine. */
  public static List<Subject> engineSubjects() {
    return subjects().stream().filter(subject -> !skipsEngineTests(subject)).toList();
  }

  /** Every subject, or the one that {@code dhash.subject} names. */
  public static List<Subject> subjects() {
    String name = System.getProperty("dhash.subject", "");
    List<Subject> subjects =
        Arrays.stream(Subject.values())
            .filter(subject -> name.isEmpty() || subject.name().equalsIgnoreCase(name))
            .toList();
    if (subjects.isEmpty()) {
      throw new IllegalArgumentException(
          "SUBJECT must be one of " + Arrays.toString(Subject.values()) + ", but is " + name);
    }
    return subjects;
  }
}
