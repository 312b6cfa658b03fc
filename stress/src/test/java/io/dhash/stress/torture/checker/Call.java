package io.dhash.stress.torture.checker;

/** The time for which one thread may keep what it has read: an operation, or a mover's step. */
final class Call {
  /** The thread record that it holds, or the fast path that it takes. */
  final Object token;

  private final Thread thread = Thread.currentThread();
  private volatile boolean ended;

  Call(Object token) {
    this.token = token;
  }

  void end() {
    ended = true;
  }

  boolean hasEnded() {
    return ended;
  }

  @Override
  public String toString() {
    return "a call of " + thread;
  }
}
