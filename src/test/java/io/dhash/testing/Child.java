package io.dhash.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** A process that a test talks to by lines. Its errors come with its output. */
public final class Child implements AutoCloseable {
  private final Process process;

  public Child(List<String> command) {
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public String readLine() {
    try {
      return process.inputReader().readLine();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends its input, and returns the rest of its output. Fails unless it ends normally. */
  public List<String> finish() {
    try {
      process.getOutputStream().close();
      List<String> lines = process.inputReader().readAllLines();
      assertThat(process.onExit().join().exitValue()).as(String.join("\n", lines)).isZero();
      return lines;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
