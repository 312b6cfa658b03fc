package io.dhash.testing;

import java.util.concurrent.CompletableFuture;

/** Holds a thread inside a user's function for as long as a test needs it there. */
public final class Gate implements AutoCloseable {
  private final CompletableFuture<Void> reached = new CompletableFuture<>();
  private final CompletableFuture<Void> opened = new CompletableFuture<>();

  /** Blocks the first caller until {@link #open}. Later ones pass. */
  public void holdFirst() {
    if (reached.complete(null)) {
      opened.join();
    }
  }

  public void awaitHeld() {
    reached.join();
  }

  public void open() {
    opened.complete(null);
  }

  @Override
  public void close() {
    open();
  }
}
