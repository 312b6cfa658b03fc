package io.dhash.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.FaultyStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class WorkloadTest {
  private static final int ENTRIES = 2000;

  record Case(String name, Filled map, Consumer<Caller> call) {
    void fill(Store store) {
      map.entries = ENTRIES;
      map.fill(store);
    }

    /** Two callers take turns, as two threads would. */
    void run() {
      for (int seat = 0; seat < 2; seat++) {
        Caller caller = new Caller();
        caller.takeSeat(seat, 2);
        for (int iteration = 0; iteration < 3; iteration++) {
          call.accept(caller);
          caller.leave();
        }
      }
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> cases() {
    Lookups lookups = new Lookups();
    Lookups sequential = new SequentialLookups();
    Lookups shifted = new ShiftedLookups();
    SharedKeys mixed = new SharedKeys();
    SharedKeys hot = new SharedKeys();
    SlidingKeys sliding = new SlidingKeys();
    return Stream.of(
        new Case("hits", lookups, lookups::hits),
        new Case("batches", lookups, caller -> lookups.batches(caller, new Lookups.Batch())),
        new Case("sequential", sequential, sequential::hits),
        new Case("shifted", shifted, shifted::hits),
        new Case("mixed", mixed, mixed::mixed),
        new Case("hot key", hot, hot::hotKey),
        new Case("orders", sliding, sliding::orders),
        new Case("read heavy", sliding, sliding::readHeavy),
        new Case("exchange", sliding, sliding::exchange));
  }

  /** Chronicle Map is left to the benchmark's own checks: it needs a JVM with its flags. */
  @ParameterizedTest
  @EnumSource(names = "CHRONICLE", mode = EnumSource.Mode.EXCLUDE)
  void aCorrectMapPassesAndKeepsItsSize(LongContender contender) {
    cases()
        .forEach(
            workload -> {
              workload.fill(contender.open(ENTRIES));
              workload.run();
              assertThat(workload.map().store().size()).isBetween(ENTRIES - 100L, ENTRIES + 100L);
              workload.map().checkSize();
            });
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aWrongValueFails(Case workload) {
    workload.fill(new FaultyStore(256, 0));
    assertThatThrownBy(workload::run).hasMessageContaining("the map answered");
  }

  @Test
  void theCrowdKeepsEveryMapAndHashInUse() {
    try (Crowd crowd = new Crowd(4)) {
      assertThat(crowd.stores()).hasSize(34).extracting(Store::size).containsOnly(32L);
      assertThat(crowd.stores())
          .filteredOn(DhashStore.class::isInstance)
          .extracting(store -> ((DhashStore) store).map().stats().hashName())
          .containsOnly("FAST", "JENKINS", "SIPHASH", "custom");
    }
  }

  @Test
  void aWrongSizeFails() {
    Lookups lookups = new Lookups();
    new Case("hits", lookups, lookups::hits).fill(new FaultyStore(0, 1));
    assertThatThrownBy(lookups::checkSize).hasMessageContaining("2001 in place of 2000");
  }

  @Test
  void missesFailOnlyWhenAKeyIsFound() {
    Lookups lookups = new Lookups();
    Case misses = new Case("misses", lookups, lookups::misses);
    misses.fill(LongContender.CHM.open(0));
    misses.run();
    lookups.entries = ENTRIES / 2;
    assertThatThrownBy(misses::run).hasMessageContaining("the map answered");
  }
}
