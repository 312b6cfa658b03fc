package io.dhash.stress.torture.checker;

/** A misuse of native memory, thrown in place of the access or the free that would commit it. */
public final class Violation extends AssertionError {
  private static final long serialVersionUID = 1;

  Violation(String message) {
    super(message);
  }
}
