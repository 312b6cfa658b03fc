package io.dhash.internal.rebuild;

/**
 * Checks that enough stack is left for work that cannot be abandoned halfway. If there is not, the
 * probe throws {@code StackOverflowError} before that work begins.
 */
public final class StackProbe {
  /**
   * Even when compiled, this many frames take more stack than moving a node takes in the
   * interpreter.
   */
  private static final int DEPTH = 256;

  private StackProbe() {}

  /** Returns a number that the caller must store, or the compiler would drop the call. */
  public static int probe() {
    return descend(DEPTH);
  }

  private static int descend(int depth) {
    return depth == 0 ? 0 : descend(depth - 1) + 1;
  }
}
