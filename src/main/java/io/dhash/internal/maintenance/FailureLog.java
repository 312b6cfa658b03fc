package io.dhash.internal.maintenance;

import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/**
 * Logs the failures of work that is tried again and again. A failure that repeats the one before it
 * is not logged, unless the work has succeeded in between. Only one thread at a time may use it.
 */
public final class FailureLog {
  private final String message;
  private @Nullable String last;

  public FailureLog(String message) {
    this.message = message;
  }

  public void failed(Throwable failure) {
    String description = failure.toString();
    if (!description.equals(last)) {
      System.getLogger("io.dhash").log(Level.WARNING, message, failure);
      last = description;
    }
  }

  public void succeeded() {
    last = null;
  }
}
