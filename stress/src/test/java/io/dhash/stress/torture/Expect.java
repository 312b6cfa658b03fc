package io.dhash.stress.torture;

import io.dhash.stress.subject.Operations;
import java.util.Map;

/** Assertions that cost nothing while they hold, since they run millions of times. */
final class Expect {
  private Expect() {}

  static void result(Object operation, long key, long expected, long actual) {
    if (actual != expected) {
      equal("%s of key %#x".formatted(operation, key), expected, actual);
    }
  }

  static void equal(String what, long expected, long actual) {
    if (actual != expected) {
      throw new AssertionError("%s is %s, not %s".formatted(what, show(actual), show(expected)));
    }
  }

  /** Strikes an entry that a walk has met off those that it has yet to meet. */
  static void visit(Map<Long, Long> unseen, long key, long value) {
    Long expected = unseen.remove(key);
    result("a walk's value", key, expected == null ? Operations.MISSING : expected, value);
  }

  static void allVisited(Map<Long, Long> unseen) {
    equal("the number of keys that a walk missed", 0, unseen.size());
  }

  private static String show(long value) {
    return value == Operations.MISSING ? "missing" : Long.toString(value);
  }
}
