package io.dhash.stress.torture.checker;

import io.dhash.internal.reclaim.Slot;

/** The time for which one thread may keep what it has read: an operation, or a mover's step. */
final class Call {
  final Slot slot;
  private final Thread thread = Thread.currentThread();
  private volatile boolean ended;

  Call(Slot slot) {
    this.slot = slot;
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
