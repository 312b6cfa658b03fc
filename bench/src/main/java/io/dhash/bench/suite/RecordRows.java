package io.dhash.bench.suite;

import static io.dhash.bench.records.RecordContender.BYTES_MAP;
import static io.dhash.bench.records.RecordContender.CHM_OBJECTS;
import static io.dhash.bench.records.RecordContender.CHRONICLE_VALUES;
import static io.dhash.bench.records.RecordContender.RECORDS;
import static io.dhash.bench.records.RecordContender.RECORDS_PLAIN;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.records.Orders;
import java.util.List;

/** The rows of {@code RecordMap}. */
final class RecordRows {
  private static final int M = 1_000_000;

  private static final Workload GET = new JmhWorkload(Orders.class, "hits", 5 * M, 1);
  private static final Workload BATCH = new JmhWorkload(Orders.class, "batches", 5 * M, 1);
  private static final Workload ORDERS = new JmhWorkload(Orders.class, "orders", M, 2);
  private static final Workload FILL = new ProbeWorkload(Probe.RECORD_RESIDENT, 5 * M);
  private static final Workload EVERY_CALL = new ProbeWorkload(Probe.RECORD_ALLOCATION, M / 4);

  private RecordRows() {}

  static List<Row> all() {
    return List.of(
        Row.of("record-get-5m", GET, RECORDS).beside(BYTES_MAP).target(1.7),
        Row.of("record-get-5m-chronicle", GET, RECORDS).beside(CHRONICLE_VALUES).target(3),
        Row.of("record-get-5m-plain", GET, RECORDS_PLAIN).beside(RECORDS),
        Row.of("record-batch-5m", BATCH, RECORDS)
            .beside(new Figure("single gets", new Trial(GET, RECORDS), Metric.THROUGHPUT)),
        Row.of("record-orders", ORDERS, RECORDS).beside(CHM_OBJECTS).target(1.3),
        Row.of("record-orders-chronicle", ORDERS, RECORDS).beside(CHRONICLE_VALUES).target(3),
        Row.of("record-orders-plain", ORDERS, RECORDS_PLAIN).beside(RECORDS),
        Row.of("record-resident", FILL, RECORDS, Metric.RESIDENT).target(96),
        Row.of("record-allocation", EVERY_CALL, RECORDS, Metric.ALLOCATION).target(0));
  }
}
