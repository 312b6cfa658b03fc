package io.dhash.stress.seam;

import io.dhash.stress.seam.Probe.Access;
import java.util.function.LongPredicate;
import java.util.function.Predicate;

/** A place to pause, named by what the thread is about to do there. */
public record Point(String description, Predicate<Step> matches) {
  /** A test has lost its way in the code. That says nothing about whether the code is right. */
  public static final class NotReached extends AssertionError {
    private static final long serialVersionUID = 1;

    NotReached(Point point) {
      super("the thread never came to " + point.description);
    }
  }

  public static Point any(Access access) {
    return new Point("a " + access, step -> step.access() == access);
  }

  public static Point loadOf(long address) {
    return new Point("a load", step -> isLoad(step.access())).on(address);
  }

  /** {@code method} is {@code Class.method}, or a bare name for that method of any class. */
  public Point in(String method) {
    return and("in " + method, _ -> isOnStack(method));
  }

  public Point outside(String method) {
    return and("outside " + method, _ -> !isOnStack(method));
  }

  public Point on(long address) {
    return and("on %#x".formatted(address), step -> step.address() == address);
  }

  public Point storing(String what, LongPredicate value) {
    return and("that stores " + what, step -> value.test(step.value()));
  }

  /** Whether the calling thread is inside a method, named as for {@link #in}. */
  public static boolean isOnStack(String method) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    at -> (at.getClassName() + "." + at.getMethodName()).endsWith("." + method)));
  }

  private static boolean isLoad(Access access) {
    return access == Access.LOAD_PLAIN || access == Access.LOAD_VOLATILE;
  }

  private Point and(String more, Predicate<Step> condition) {
    return new Point(description + " " + more, matches.and(condition));
  }
}
