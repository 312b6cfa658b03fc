package io.dhash.bench.trace;

/** A reused batch of events, so that making them is kept apart from replaying them. */
public final class Events {
  private static final int CAPACITY = 4096;

  private final Action[] actions = new Action[CAPACITY];
  private final long[] ids = new long[CAPACITY];
  private final long[] volumes = new long[CAPACITY];
  private final long[] lines = new long[CAPACITY];
  private int count;

  public int count() {
    return count;
  }

  public Action action(int index) {
    return actions[index];
  }

  public long id(int index) {
    return ids[index];
  }

  /** Never negative. */
  public long volume(int index) {
    return volumes[index];
  }

  /** Where the event stands in its source, counting from 1. */
  public long line(int index) {
    return lines[index];
  }

  void add(Action action, long id, long volume, long line) {
    actions[count] = action;
    ids[count] = id;
    volumes[count] = volume;
    lines[count++] = line;
  }

  boolean isFull() {
    return count == CAPACITY;
  }

  void clear() {
    count = 0;
  }
}
