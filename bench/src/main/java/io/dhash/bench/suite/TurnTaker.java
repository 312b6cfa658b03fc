package io.dhash.bench.suite;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;

/**
 * A JMH profiler that measures nothing, but holds each iteration back until the {@link Turnstile}
 * gives this fork its turn. It is copied into other builds, so it must use no other class of ours.
 */
public final class TurnTaker implements InternalProfiler, AutoCloseable {
  private final String socket;

  /** Opened by the first iteration, since JMH also makes profilers that it never runs. */
  private @Nullable SocketChannel turnstile;

  /** Takes the path of the turnstile's socket. */
  public TurnTaker(String socket) {
    this.socket = socket;
  }

  @Override
  public String getDescription() {
    return "Takes turns with another fork";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    awaitTurn();
  }

  @Override
  public List<Result<?>> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    return List.of();
  }

  /** Ends the last turn. A fork need not call this, since its exit has the same effect. */
  @Override
  public void close() {
    try {
      if (turnstile != null) {
        turnstile.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the present turn, if there is one, and waits for the next. */
  void awaitTurn() {
    try {
      if (turnstile == null) {
        turnstile = SocketChannel.open(UnixDomainSocketAddress.of(socket));
      } else {
        turnstile.write(ByteBuffer.allocate(1));
      }
      if (turnstile.read(ByteBuffer.allocate(1)) < 0) {
        throw new IOException("the comparison has ended");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
