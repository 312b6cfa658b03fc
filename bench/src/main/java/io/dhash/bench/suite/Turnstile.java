package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.commons.io.FileUtils;

/**
 * Lets the JMH forks of several builds run one iteration each, in turns. A shared machine changes
 * its speed from one second to the next, so forks that run one after the other differ by far more
 * than 5%. In short turns they meet the same machine.
 *
 * <p>Each fork connects through a {@link TurnTaker}. It is sent one byte when its turn begins, and
 * ends the turn by sending one back or by exiting.
 */
final class Turnstile {
  /** Runs JMH for one build, with this argument of {@code -prof}. */
  @FunctionalInterface
  interface Player {
    Map<Metric, Double> play(Build build, String profiler) throws ForkFailure;
  }

  private Turnstile() {}

  /** Returns the figures in the order of the builds. */
  static List<Map<Metric, Double>> run(List<Build> builds, Player player) throws ForkFailure {
    try {
      Path folder = Files.createTempDirectory("dhash-turns");
      try {
        copyTurnTaker(folder);
        return run(builds, player, folder);
      } finally {
        FileUtils.deleteDirectory(folder.toFile());
      }
    } catch (IOException | InterruptedException e) {
      throw new ForkFailure(e.toString(), e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof ForkFailure failure
          ? failure
          : new ForkFailure(e.toString(), e);
    }
  }

  private static List<Map<Metric, Double>> run(List<Build> builds, Player player, Path folder)
      throws IOException, InterruptedException, ExecutionException, ForkFailure {
    Path socket = folder.resolve("socket");
    List<Future<Map<Metric, Double>>> forks = new ArrayList<>();
    boolean allTookTurns;
    try (ExecutorService threads = Executors.newCachedThreadPool();
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(socket));
      String profiler = TurnTaker.class.getName() + ":" + socket;
      for (Build build : builds) {
        Build lent = new Build(build.root(), folder + File.pathSeparator + build.classPath());
        forks.add(
            threads.submit(
                () -> {
                  // Closing ends the wait for a fork that has failed before it could connect.
                  try (server) {
                    return player.play(lent, profiler);
                  }
                }));
      }
      allTookTurns = giveTurns(server, builds.size());
    }
    List<Map<Metric, Double>> figures = new ArrayList<>();
    for (Future<Map<Metric, Double>> fork : forks) {
      figures.add(fork.get());
    }
    if (!allTookTurns) {
      throw new ForkFailure("The forks did not take turns, so each has disturbed the other", null);
    }
    return figures;
  }

  /** Returns whether all the forks have connected. */
  private static boolean giveTurns(ServerSocketChannel server, int forks) throws IOException {
    Queue<SocketChannel> waiting = new ArrayDeque<>();
    try {
      while (waiting.size() < forks) {
        waiting.add(server.accept());
      }
    } catch (ClosedChannelException _) {
      // A fork has failed, and reports why. Those that have connected still run to their end.
    }
    boolean all = waiting.size() == forks;
    while (!waiting.isEmpty()) {
      SocketChannel fork = waiting.remove();
      if (wantsAnotherTurnAfterThis(fork)) {
        waiting.add(fork);
      } else {
        fork.close();
      }
    }
    return all;
  }

  private static boolean wantsAnotherTurnAfterThis(SocketChannel fork) {
    try {
      fork.write(ByteBuffer.allocate(1));
      return fork.read(ByteBuffer.allocate(1)) > 0;
    } catch (IOException _) {
      return false; // The fork has died, and JMH reports why.
    }
  }

  /** An older build has no {@link TurnTaker}, so each build is lent that one class. */
  private static void copyTurnTaker(Path folder) throws IOException {
    String name = TurnTaker.class.getName().replace('.', '/') + ".class";
    try (InputStream bytes = TurnTaker.class.getResourceAsStream("/" + name)) {
      FileUtils.copyToFile(Objects.requireNonNull(bytes), folder.resolve(name).toFile());
    }
  }
}
