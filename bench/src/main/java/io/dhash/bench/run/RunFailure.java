package io.dhash.bench.run;

/** A map misbehaved: the two disagreed, or a flood did not end. The input is not to blame. */
final class RunFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  RunFailure(String message) {
    super(message);
  }
}
