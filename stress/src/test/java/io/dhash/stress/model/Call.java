package io.dhash.stress.model;

import static io.dhash.stress.subject.Operations.MISSING;

/**
 * One call on a map, and what it must do if it is the only one. A boolean result is 1 or 0.
 *
 * @param key 0 for a task
 * @param value what it stores, which no other call of the scenario does
 */
public record Call(Verb verb, long key, long value) {
  /** The key's value afterwards. */
  long after(long before) {
    boolean absent = before == MISSING;
    return switch (verb) {
      case PUT, LOAD, SET -> value;
      case PUT_IF_ABSENT, COMPUTE_IF_ABSENT -> absent ? value : before;
      case REPLACE -> absent ? MISSING : value;
      case REPLACE_IF -> before == key ? value : before;
      case REMOVE, DELETE -> MISSING;
      case REMOVE_IF -> before == key ? MISSING : before;
      case ADD, MERGE -> absent ? value : before + value;
      case TOGGLE -> absent ? value : MISSING;
      default -> before;
    };
  }

  long result(long before) {
    return switch (verb) {
      case CONTAINS, DELETE, TOUCH -> bit(before != MISSING);
      case SET -> MISSING;
      case REPLACE_IF, REMOVE_IF -> bit(before == key);
      case ADD, MERGE, COMPUTE_IF_ABSENT, TOGGLE -> after(before);
      default -> before;
    };
  }

  static long bit(boolean truth) {
    return truth ? 1 : 0;
  }

  @Override
  public String toString() {
    return verb.takesKey() ? verb + " " + key : verb.toString();
  }
}
