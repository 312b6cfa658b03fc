package io.dhash.bench.suite;

import org.jspecify.annotations.Nullable;

/** A forked JVM gave no figures: a map answered wrongly, or memory ran out. */
public final class ForkFailure extends Exception {
  private static final long serialVersionUID = 1;

  /** Takes what the fork printed. */
  public ForkFailure(String output, @Nullable Throwable cause) {
    super(output, cause);
  }
}
