package io.dhash.bench.trace;

/** Whether an order buys or sells. */
public enum Side {
  UNKNOWN,
  BUY,
  SELL
}
