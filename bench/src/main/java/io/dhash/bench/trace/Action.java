package io.dhash.bench.trace;

/** What an event does to an order. */
public enum Action {
  /** Sets the volume of a new order. */
  ADD,
  /** Sets the volume. An unknown order becomes live: it was placed before the trace began. */
  CHANGE,
  /** Takes from the volume, and removes the order when nothing is left. */
  REDUCE,
  REMOVE,
  /** Touches no order in the book. */
  NONE
}
