package io.dhash.stress.torture;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.Maintenance;
import io.dhash.MapStats;
import io.dhash.stress.seam.Seam;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckedMap;
import io.dhash.stress.torture.checker.CheckingMode;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One checked map under load from more threads than cores, in rounds with an audit after each. */
final class Torture implements AutoCloseable {
  private static final int WORKERS =
      Math.clamp(2L * Runtime.getRuntime().availableProcessors(), 6, Keys.PINNED);
  private static final int REQUESTERS = 2;
  private static final long MAINTENANCE_PAUSE_NANOS = 200_000;

  private final Maintenance maintenance = new Maintenance();
  private final HotKeys hot = new HotKeys();
  private final SplittableRandom random;
  private final CheckedMap checked;
  private final Specimen map;
  private final Tide tide;
  private final Requester requester;
  private final List<Worker> workers;
  private final boolean slowMovers;
  private final boolean hasOptimisticLookups;
  private long rounds;
  private volatile boolean closing;

  /** What has happened so far. */
  record Tally(
      long operations,
      long walks,
      long requestedRebuilds,
      long automaticRebuilds,
      long floods,
      long tides,
      long refusals,
      long reusedCells,
      long optimisticAnswers,
      long discardedLookups,
      long withdrawals) {}

  /** The seed fixes each thread's choices, but not the schedule. */
  Torture(CheckingMode mode, Subject subject, Regimen regimen, long seed) {
    random = new SplittableRandom(seed);
    rounds = seed;
    slowMovers = regimen.hasSlowMovers();
    Setup setup = regimen.setup().seed(seed).maintenance(maintenance);
    boolean needsBadHash = !subject.changesItsHash() && regimen == Regimen.TIDAL;
    checked = mode.open(subject, needsBadHash ? setup.hash(this::badHash) : setup);
    map = checked.specimen();
    hasOptimisticLookups = subject.looksUpOptimistically() && !needsBadHash;
    tide = new Tide(regimen);
    requester = new Requester(map, regimen, tide);
    workers =
        IntStream.range(0, WORKERS)
            .mapToObj(number -> new Worker(number, map, hot, tide, random.split()))
            .toList();
    PinnedKeys.ENTRIES.forEach(map::put);
  }

  /**
   * For a map that no request can give one: it calls the map, and a quarter of all keys collide.
   */
  private long badHash(long key, long seed) {
    return key >>> 62 == 1 ? 0 : requester.reentrantHash(key, seed);
  }

  /** Returns the map's figures from while it was under load. */
  MapStats round(Duration length) throws InterruptedException {
    MapStats[] underLoad = new MapStats[1];
    underLoad(length, () -> underLoad[0] = map.stats());
    audit();
    return underLoad[0];
  }

  /** A map that stays nearly full has no reason to resize, and no room for a second table. */
  void ebbFar() {
    tide.ebbFar();
  }

  /** Whether its lookups can be optimistic: those of longs and records, under a built-in hash. */
  boolean hasOptimisticLookups() {
    return hasOptimisticLookups;
  }

  /** Closes the map under load. Calls may only be refused, and all memory must go (G9). */
  void closeUnderLoad(Duration after) throws InterruptedException {
    underLoad(
        after,
        () -> {
          closing = true;
          map.close();
        });
    checked.requireFreed();
  }

  /** Empties the map, which must then give back all that it took (G8). */
  void drain() {
    map.clear();
    Expect.equal("the size after clear", 0, map.size());
    finishRebuilds();
    checked.audit();
    checked.requireNoLeak();
  }

  Tally tally() {
    MapStats stats = map.stats();
    return new Tally(
        workers.stream().mapToLong(worker -> worker.operations).sum(),
        workers.stream().mapToLong(worker -> worker.walks).sum(),
        requester.rebuilds.sum(),
        stats.rebuilds() - requester.rebuilds.sum(),
        stats.floods(),
        tide.turns.sum(),
        tide.refusals.sum(),
        checked.reuses(),
        checked.optimisticAnswers(),
        checked.discardedLookups(),
        checked.withdrawals());
  }

  @Override
  public void close() {
    checked.close();
  }

  private void underLoad(Duration length, Runnable lastAct) throws InterruptedException {
    Crew crew = new Crew(slowMovers);
    try (var _ = Seam.attach(crew)) {
      try {
        startThreads(crew);
        Thread.sleep(length);
        lastAct.run();
      } finally {
        crew.stop();
      }
    } finally {
      checked.verify(); // A violation explains whatever else went wrong, so it takes its place.
    }
  }

  private void startThreads(Crew crew) {
    // Virtual threads switch far more often, and platform threads are also preempted at random.
    Thread.Builder kind = rounds++ % 2 == 0 ? Thread.ofVirtual() : Thread.ofPlatform().daemon();
    crew.start(kind, "maintenance", this::maintain);
    for (int i = 0; i < REQUESTERS; i++) {
      SplittableRandom own = random.split();
      crew.start(kind, "requester", untilClosed(running -> requester.run(running, own)));
    }
    for (Worker worker : workers) {
      crew.start(kind, "worker-" + worker.own.family, untilClosed(worker::run));
    }
  }

  private Consumer<BooleanSupplier> untilClosed(Consumer<BooleanSupplier> task) {
    return running -> {
      try {
        task.accept(running);
      } catch (IllegalStateException refused) {
        if (!closing || !"the map is closed".equals(refused.getMessage())) {
          throw refused;
        }
      }
    };
  }

  private void maintain(BooleanSupplier running) {
    while (running.getAsBoolean()) {
      if (maintenance.doWork() == 0) {
        LockSupport.parkNanos(MAINTENANCE_PAUSE_NANOS);
      }
    }
  }

  private void finishRebuilds() {
    long deadline = System.nanoTime() + Crew.HANG.toNanos();
    maintain(() -> map.stats().isRebuilding() && System.nanoTime() - deadline < 0);
    assertThat(map.stats().isRebuilding()).as("a rebuild that never ends").isFalse();
  }

  private void audit() {
    finishRebuilds();
    checked.audit();
    hot.settle(map);
    Map<Long, Long> unseen = new HashMap<>(PinnedKeys.ENTRIES);
    workers.forEach(worker -> unseen.putAll(worker.own.entries()));
    Expect.equal("the size at rest", unseen.size(), map.size());
    map.forEach((key, value) -> Expect.visit(unseen, key, value));
    Expect.allVisited(unseen);
  }
}
