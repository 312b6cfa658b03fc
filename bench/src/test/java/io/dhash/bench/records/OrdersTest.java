package io.dhash.bench.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.RecordMap;
import io.dhash.bench.probe.Metric;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Chronicle Map is left to the benchmark's own checks: it needs a JVM with its flags. */
class OrdersTest {
  /** An odd number, so that two traders have unequal shares. */
  private static final int ENTRIES = 2001;

  @ParameterizedTest
  @EnumSource(names = "CHRONICLE_VALUES", mode = EnumSource.Mode.EXCLUDE)
  void eachCallHasItsEffect(RecordContender contender) {
    try (OrderStore store = contender.open(1);
        OrderStore.Client client = store.client()) {
      assertThat(client.add(7, 100)).isTrue();
      assertThat(client.add(7, 200)).isFalse();
      assertThat(client.get(7)).isEqualTo(100);
      assertThat(client.amend(7, 130)).isTrue();
      assertThat(client.get(7)).isEqualTo(130);
      assertThat(client.cancel(7)).isTrue();
      assertThat(client.cancel(7)).isFalse();
      assertThat(client.amend(7, 140)).isFalse();
      assertThat(client.get(7)).isEqualTo(OrderStore.MISSING);
    }
  }

  @ParameterizedTest
  @EnumSource(names = "CHRONICLE_VALUES", mode = EnumSource.Mode.EXCLUDE)
  void aCorrectMapPassesAndKeepsItsSize(RecordContender contender) {
    Orders orders = filled(contender);
    workloads(orders).forEach(OrdersTest::runOnTwoSeats);
    assertThat(orders.store().size()).isEqualTo(ENTRIES);
    orders.checkSize();
  }

  @Test
  void aTornOrMissingOrderFailsEveryWorkload() {
    Orders orders = filled(RecordContender.RECORDS);
    try (RecordMap map = ((RecordMapOrders) orders.store()).map) {
      RecordMap.Field quantity = map.field("quantity");
      map.forEach((id, _) -> map.setLong(id, quantity, 0));
      assertEachFails(orders, "torn");
      map.clear();
      assertEachFails(orders, "the map answered");
      assertThatIllegalStateException().isThrownBy(orders::checkSize);
    }
  }

  @Test
  void theOffsetsAreThoseOfTheRecordsLayout() {
    try (RecordMap map = RecordMap.builder(Order.class).build()) {
      assertThat(map.layout().byteSize()).isEqualTo(Order.BYTES);
      assertThat(Stream.of("price", "quantity", "checksum").map(f -> (int) map.field(f).offset()))
          .containsExactly(Order.PRICE, Order.QUANTITY, Order.CHECKSUM);
    }
  }

  @Test
  void everyCallOfTheProbesGetsItsAnswer() {
    assertThat(RecordProbes.allocation(ENTRIES)).containsOnlyKeys(Metric.ALLOCATION);
    assertThat(RecordProbes.resident(RecordContender.RECORDS, ENTRIES))
        .containsOnlyKeys(Metric.RESIDENT);
  }

  private static Orders filled(RecordContender contender) {
    Orders orders = new Orders();
    orders.contender = contender;
    orders.entries = ENTRIES;
    orders.fill();
    return orders;
  }

  /** The one that changes the map is last. */
  private static List<Consumer<Orders.Trader>> workloads(Orders orders) {
    return List.of(orders::hits, orders::batches, orders::orders);
  }

  private static void assertEachFails(Orders orders, String message) {
    for (Consumer<Orders.Trader> workload : workloads(orders)) {
      assertThatIllegalStateException()
          .isThrownBy(() -> runOnTwoSeats(workload))
          .withMessageContaining(message);
    }
  }

  private static void runOnTwoSeats(Consumer<Orders.Trader> workload) {
    for (int seat = 0; seat < 2; seat++) {
      Orders.Trader trader = new Orders.Trader();
      trader.takeSeat(seat, 2);
      for (int iteration = 0; iteration < 4; iteration++) {
        workload.accept(trader);
        trader.leave();
      }
    }
  }
}
