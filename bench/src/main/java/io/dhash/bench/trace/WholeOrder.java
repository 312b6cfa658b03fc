package io.dhash.bench.trace;

/**
 * All that a trace says of an order. Its layout is that of the replay's {@code RecordMap}.
 *
 * @param price in the file's unit, or NaN if it is unknown
 * @param time that of its last event, in whole units of the file, or {@link #NO_TIME}
 * @param timeFraction the rest of that time, in billionths of the unit
 */
public record WholeOrder(double price, long size, long time, int timeFraction, Side side) {
  public static final long NO_TIME = Long.MIN_VALUE;
}
