package io.dhash.bench.trace;

/** A reused batch of events, so that making them is kept apart from replaying them. */
public final class Events {
  private static final int CAPACITY = 4096;

  private final Action[] actions = new Action[CAPACITY];
  private final long[] ids = new long[CAPACITY];
  private final long[] volumes = new long[CAPACITY];
  private final double[] prices = new double[CAPACITY];
  private final Side[] sides = new Side[CAPACITY];
  private final long[] times = new long[CAPACITY];
  private final int[] timeFractions = new int[CAPACITY];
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

  /** NaN if the event has none. */
  public double price(int index) {
    return prices[index];
  }

  public Side side(int index) {
    return sides[index];
  }

  /** {@link WholeOrder#NO_TIME} if the event has none. */
  public long time(int index) {
    return times[index];
  }

  public int timeFraction(int index) {
    return timeFractions[index];
  }

  /** The event's fields in a new object, with its volume as the size. */
  public WholeOrder order(int index) {
    return new WholeOrder(
        prices[index], volumes[index], times[index], timeFractions[index], sides[index]);
  }

  /** Where the event stands in its source, counting from 1. */
  public long line(int index) {
    return lines[index];
  }

  /** Adds an event with no price, side or time. The setters then give it those. */
  void add(Action action, long id, long volume, long line) {
    actions[count] = action;
    ids[count] = id;
    volumes[count] = volume;
    lines[count++] = line;
    setPrice(Double.NaN);
    setSide(Side.UNKNOWN);
    setTime(WholeOrder.NO_TIME, 0);
  }

  void setPrice(double price) {
    prices[count - 1] = price;
  }

  void setSide(Side side) {
    sides[count - 1] = side;
  }

  void setTime(long whole, int fraction) {
    times[count - 1] = whole;
    timeFractions[count - 1] = fraction;
  }

  boolean isFull() {
    return count == CAPACITY;
  }

  void clear() {
    count = 0;
  }
}
