package io.dhash.bench.trace;

/** The meaning of a trace's rows. */
sealed interface Format permits ActionFormat, LobsterFormat {
  /** Adds the event of a row to the batch, or throws {@link TraceException}. */
  void parse(Line line, Events batch);

  /** The reader of the columns that {@link #parse} leaves out. */
  Details details();
}
