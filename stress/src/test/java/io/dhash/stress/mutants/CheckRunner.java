package io.dhash.stress.mutants;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.dhash.stress.seam.Point;
import java.util.stream.Stream;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** The main class of a forked JVM: runs test classes, and stops at the first that finds a bug. */
final class CheckRunner implements TestExecutionListener {
  /** Begins the line that names the test, and what it found. */
  static final String FINDING = "FINDING ";

  static final int FOUND = 3;

  /** No test found a bug, but one could not do its work. */
  static final int BROKEN = 4;

  private int status;

  public static void main(String[] classNames) {
    CheckRunner runner = new CheckRunner();
    for (String name : classNames) {
      var request = LauncherDiscoveryRequestBuilder.request().selectors(selectClass(name)).build();
      LauncherFactory.create().execute(request, runner);
    }
    System.exit(runner.status);
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    Throwable failure = result.getThrowable().orElse(null);
    if (failure == null) {
      return;
    }
    failure.printStackTrace();
    status = BROKEN;
    if (test.isTest()
        && test.getSource().orElseThrow() instanceof MethodSource source
        && !hasLostItsWay(failure)) {
      String message = failure.toString().replaceAll("[\\w.]+(Error|Violation): ", "");
      System.out.printf(
          "%s%s.%s: %.100s%n",
          FINDING,
          source.getJavaClass().getSimpleName(),
          source.getMethodName(),
          message.strip().replaceAll("\\s+", " "));
      Runtime.getRuntime().halt(FOUND);
    }
  }

  /** A mutant that merely lacks a pause point or a method has not been shown to be wrong. */
  private static boolean hasLostItsWay(Throwable failure) {
    return Stream.iterate(failure, cause -> cause != null, Throwable::getCause)
        .anyMatch(cause -> cause instanceof Point.NotReached || cause instanceof LinkageError);
  }
}
