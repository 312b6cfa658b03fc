package io.dhash.bench.paper;

import static io.dhash.bench.baseline.Dictionary.Session.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.baseline.Layout;
import io.dhash.bench.workload.Keys;
import io.dhash.internal.reclaim.Reclaimer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The experiments do to the tables what they say they do. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ApparatusTest {
  private static final int LOAD = 16;

  private final Layout layout = Layout.of(LongHash.JENKINS, Daemon.FIRST_BUCKETS);

  @ParameterizedTest
  @EnumSource(names = {"DHASH", "DHASH_LAZY", "XU", "LINUX", "SPLIT_ORDERED"})
  void theAttackersKeysCollideAndTheDaemonAnswers(Design design) {
    boolean reseeds = design != Design.SPLIT_ORDERED;
    try (Dictionary table = design.open(layout)) {
      table.rebuild(Daemon.FIRST_BUCKETS, 1); // The attacker must follow a change of seed.
      Daemon daemon = new Daemon(table, reseeds, LOAD);
      Attacker attacker = new Attacker(table, daemon);
      Layout before = table.layout();
      long key = 0;
      try (Session session = table.session()) {
        // Four buckets hold 4 * 32 keys without one passing the threshold, and no more.
        for (int i = 0; i <= 4 * 2 * LOAD && table.chainLength(key) <= 2 * LOAD; i++) {
          key = attacker.nextKey();
          Checks.set(session, key, MISSING, 1);
        }
      }
      assertThat(table.chainLength(key)).isEqualTo(2 * LOAD + 1);
      try (Crew crew = new Crew()) {
        daemon.join(crew);
        daemon.afterInsert(key);
        while (daemon.rebuilds() == 0) {
          Thread.onSpinWait();
        }
      }
      assertThat(table.layout().buckets()).isEqualTo((reseeds ? 1 : 2) * before.buckets());
      assertThat(table.layout().seed() != before.seed()).isEqualTo(reseeds);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DHASH", "DHASH_LAZY", "RELATIVISTIC"})
  void aMapKeepsTheBucketsThatItIsGiven(Design design) {
    try (MapDictionary table = (MapDictionary) design.open(layout)) {
      Checks.fill(table, 8 * Daemon.FIRST_BUCKETS);
      assertThat(table.map().stats().buckets()).isEqualTo(layout.buckets());
      for (long buckets : List.of(2 * layout.buckets(), layout.buckets())) {
        table.rebuild(buckets, 1);
        assertThat(table.map().stats().buckets()).isEqualTo(buckets);
      }
    }
  }

  @Test
  void eachMovedNodeWaitsAGracePeriod() {
    int nodes = 500;
    try (MapDictionary table = MapDictionary.withGracePerNode(layout)) {
      Checks.fill(table, nodes);
      Reclaimer reclaimer = Backstage.engineOf(table.map()).reclaimer();
      long before = reclaimer.epoch();
      table.rebuild(layout.buckets(), 1);
      assertThat(reclaimer.epoch() - before).isGreaterThanOrEqualTo(2L * nodes);
    }
  }

  @Test
  void aLostKeyFailsTheRun() {
    Usage usage = Usage.typical(1);
    try (Dictionary table = Design.XU.open(layout)) {
      List<Traffic> workers = Traffic.fill(table, usage, 1, _ -> false, _ -> {});
      Traffic.verify(table, workers);
      long index = 2 * Traffic.INDEXES_APART;
      try (Session session = table.session()) {
        Checks.set(session, Keys.mixed(index), Keys.value(index), MISSING);
      }
      assertThatThrownBy(() -> Traffic.verify(table, workers)).hasMessageContaining("answered");
      Crew crew = new Crew();
      crew.addWorker(table, workers.getFirst()::batch);
      assertThatThrownBy(crew::close).hasMessageContaining("refused");
    }
  }
}
