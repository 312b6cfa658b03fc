package io.dhash.stress.torture.checker;

import io.dhash.internal.reclaim.ThreadRecord;

/** The time for which one thread may keep what it has read: an operation, or a mover's step. */
final class Call {
  final ThreadRecord record;

  private final Thread thread = Thread.currentThread();
  private volatile boolean ended;

  Call(ThreadRecord record) {
    this.record = record;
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
