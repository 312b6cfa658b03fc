package io.dhash.bench.trace;

/** A trace that cannot be replayed. The message is one line, for the user. */
public final class TraceException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTED = 40;

  public TraceException(String problem) {
    super(problem);
  }

  public TraceException(long line, String problem) {
    super("line " + line + ": " + problem);
  }

  /** Makes a piece of the file fit for a message. */
  static String quote(String text) {
    String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return '"' + shown.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ") + '"';
  }
}
