package io.dhash.stress.torture.checker;

import java.util.ArrayList;
import java.util.List;

/**
 * The calls that have touched a cell or a block. Each may touch it again until it ends, so freeing
 * it before then is a fault whether or not the schedule lets that happen. The owner's lock guards
 * it.
 */
final class Accessors {
  private final List<Call> calls = new ArrayList<>(2);

  /** {@code call} is null for a thread that is between calls. */
  void add(Call call) {
    if (call != null && !calls.contains(call)) {
      calls.removeIf(Call::hasEnded);
      calls.add(call);
    }
  }

  void remove(Call call) {
    calls.remove(call);
  }

  void requireAllGone(Object memory, String fate) {
    calls.removeIf(Call::hasEnded);
    if (!calls.isEmpty()) {
      throw new Violation(memory + " is " + fate + " too early: " + calls + " still holds it");
    }
  }
}
