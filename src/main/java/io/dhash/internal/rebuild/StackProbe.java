package io.dhash.internal.rebuild;

/** Lets work that cannot be abandoned halfway overflow the stack before it begins. */
public final class StackProbe {
  /** Even compiled, this many frames take more stack than a move takes in the interpreter. */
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
