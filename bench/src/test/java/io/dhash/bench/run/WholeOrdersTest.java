package io.dhash.bench.run;

import static io.dhash.bench.trace.Side.BUY;
import static io.dhash.bench.trace.Side.SELL;
import static io.dhash.bench.trace.Side.UNKNOWN;
import static io.dhash.bench.trace.WholeOrder.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.dhash.bench.store.LongContender;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.GeneratedOrders;
import io.dhash.bench.trace.Side;
import io.dhash.bench.trace.WholeOrder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the replay's {@code RecordMap} holds at the end of a trace. */
class WholeOrdersTest {
  private static final WholeOrder BARE = new WholeOrder(Double.NaN, 5, NO_TIME, 0, UNKNOWN);

  @TempDir Path folder;

  @Test
  void aChangeKeepsWhatItLacksAndACreationDoesNot() throws IOException {
    String trace =
        """
        id,timestamp,exchange.timestamp,price,volume,action,direction
        1,100,90,9.5,10,created,bid
        2,101,90,9.75,20,created,ask
        3,102,90,8,30,created,ask
        4,103,90,7,40,changed,bid
        5,104,90,6,50,created,bid
        1,105,90,9.25,11,changed,
        2,NA,90,,21,changed,ask
        3,,90,,5,created,
        5,106,90,6,0,deleted,bid
        """;
    assertThat(book(save(trace)))
        .isEqualTo(
            Map.of(
                1L, new WholeOrder(9.25, 11, 105, 0, BUY),
                2L, new WholeOrder(9.75, 21, 101, 0, SELL),
                3L, BARE,
                4L, new WholeOrder(7, 40, 103, 0, BUY)));
  }

  @ParameterizedTest
  @CsvSource({"''", "'Time,Type,Order ID,Size,Price,Direction'"})
  void lobsterRowsHaveEveryField(String header) throws IOException {
    String trace =
        """
        34200.000000001,1,1,100,5853300,1
        34200.5,1,2,200,5853400,-1
        34200.6,1,3,300,5853400,-1
        34201.25,4,2,150,5853400,-1
        34202,2,3,300,5853400,-1
        34203,5,1,7,5853500,-1
        34204,2,9,7,5853500,-1
        """;
    assertThat(book(save(header + "\n" + trace)))
        .isEqualTo(
            Map.of(
                1L, new WholeOrder(5_853_300, 100, 34_200, 1, BUY),
                2L, new WholeOrder(5_853_400, 50, 34_201, 250_000_000, SELL)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          price       | 236,47      | 236.47
          Price (USD) | $1,236.47   | 1236.47
          PRICE [EUR] | 1.236,47 €  | 1236.47
          limit_price | 2.3647e+02  | 236.47
          px          | -0.125      | -0.125
          """)
  void prices(String name, String cell, double expected) throws IOException {
    assertThat(book(oneOrder(name, cell)).get(1L).price()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"side, B, BUY", "Direction, Ask, SELL", "Buy/Sell, SELL, SELL", "side, NA, UNKNOWN"})
  void sides(String name, String cell, Side expected) throws IOException {
    assertThat(book(oneOrder(name, cell)).get(1L).side()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1430438404518123456             | 1430438404518123456 | 0
          1430438404,518                  | 1430438404          | 518000000
          0.1234567899                    | 0                   | 123456789
          9:30:00.25                      | 34200               | 250000000
          2015-05-01T00:00:04.518Z        | 1430438404          | 518000000
          2015/05/01 00:00:04             | 1430438404          | 0
          2015-05-01 02:00:04,5 +02:00    | 1430438404          | 500000000
          """)
  void times(String cell, long whole, int fraction) throws IOException {
    assertThat(book(oneOrder("time", cell)).get(1L))
        .isEqualTo(new WholeOrder(Double.NaN, 5, whole, fraction, UNKNOWN));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          price | market              | is not a number
          price | 1.500               | is ambiguous
          price | 1e999999999         | is too large
          side  | 1                   | is not buy, bid, sell or ask
          time  | 1.43044E+12         | looks rounded
          time  | 1e-999999999        | has too many decimals
          time  | 01/05/2015 00:00:04 | is not a time like
          time  | 2015-02-30 00:00:04 | is not a time like
          """)
  void anUnreadableValueIsNamedAndCountsAsMissing(String name, String cell, String problem)
      throws IOException {
    Path file = oneOrder(name, cell);
    assertThat(book(file)).containsEntry(1L, BARE);
    Invocation run = Invocation.of(file);
    run.assertResult(1, 0, 1, 5);
    assertThat(run.out().getLast())
        .startsWith("1 unreadable value(s)")
        .contains("line 2: " + name + " \"" + cell + "\" " + problem);
  }

  @Test
  void theOutputNamesTheFieldsThatHaveOneColumn() throws IOException {
    Path file = save("id,volume,action,price,Price,side\n1,5,created,2,3,\n");
    assertThat(book(file)).containsEntry(1L, BARE);
    assertThat(Invocation.of(file).out())
        .endsWith(
            "dhash and ConcurrentHashMap agree on every answer and every live order.",
            "A RecordMap kept the whole orders (size, side), and agrees too.");
  }

  @ParameterizedTest
  @CsvSource({"1, line 2", "2, the number of whole orders"})
  void aRecordThatTheTraceDidNotWriteIsFound(long id, String subject) throws IOException {
    Path file = save("id,volume,action\n1,5,changed\n");
    try (RecordBook records = new RecordBook()) {
      records.view.put(id, new WholeOrder(1, 5, NO_TIME, 0, UNKNOWN));
      assertThatThrownBy(() -> FileReplay.replay(file, LongContender.CHM.open(0), records))
          .hasMessageContaining("disagree on " + subject);
    }
  }

  @Test
  void aGeneratedBookIsTheReferencesAndAStaleTimeInItIsFound() {
    GeneratedOrders stream = new GeneratedOrders(1, 1000, 5000);
    ObjectBook objects = new ObjectBook();
    try (RecordBook records = new RecordBook()) {
      for (Events batch = new Events(); stream.read(batch); ) {
        for (int i = 0; i < batch.count(); i++) {
          records.apply(batch, i);
          objects.apply(batch, i);
        }
      }
      assertThat(Map.copyOf(records.view)).isNotEmpty().isEqualTo(objects.orders);
      long id = objects.orders.keySet().iterator().next();
      records.map.addLong(id, records.map.field("time"), -1, 0);
      Verdict verdict = new Verdict(0, 0, objects.orders.size(), 0, List.of());
      Verdict.Reference reference =
          (key, found) -> GeneratedOrders.order(key, found.size(), found.time());
      assertThatThrownBy(() -> verdict.checkRecords(records, records.totals(), reference))
          .hasMessageContaining("disagree on order " + id);
    }
  }

  /** The expected figures come from a replay of the file by a separate script. */
  @Test
  void realBitstampOrders() {
    Collection<WholeOrder> orders = book(SavedFilesTest.bitstampFile()).values();
    assertThat(orders).hasSize(185).filteredOn(order -> order.side() == BUY).hasSize(102);
    assertThat(orders.stream().mapToDouble(WholeOrder::price).sum())
        .isCloseTo(43_459.02, within(1e-6));
    assertThat(orders.stream().mapToLong(WholeOrder::time).sum()).isEqualTo(264_633_387_297_739L);
  }

  private Path oneOrder(String column, String cell) throws IOException {
    return save("id;volume;action;" + column + "\n1;5;created;" + cell + "\n");
  }

  private Path save(String trace) throws IOException {
    return Files.writeString(folder.resolve("trace"), trace);
  }

  private static Map<Long, WholeOrder> book(Path file) {
    try (RecordBook records = new RecordBook()) {
      FileReplay.replay(file, LongContender.CHM.open(0), records);
      return Map.copyOf(records.view);
    }
  }
}
