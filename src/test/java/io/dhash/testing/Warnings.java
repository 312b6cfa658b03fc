package io.dhash.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Collects what the library logs, and keeps it off the console. */
public final class Warnings implements AutoCloseable {
  private final Logger logger = Logger.getLogger("io.dhash");
  private final List<String> messages = new CopyOnWriteArrayList<>();

  public Warnings() {
    logger.setFilter(
        entry -> {
          messages.add(new SimpleFormatter().format(entry));
          return false;
        });
  }

  /** Each message, with the stack trace of its cause. */
  public List<String> messages() {
    return messages;
  }

  @Override
  public void close() {
    logger.setFilter(null);
  }
}
