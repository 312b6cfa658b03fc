package io.dhash.bench.figures;

import static io.dhash.bench.figures.Table.bare;
import static io.dhash.bench.figures.Table.named;
import static io.dhash.bench.figures.Table.withUnit;

import io.dhash.bench.results.Result;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The tables that set dhash beside its peers, from the rows of {@code make bench}. */
final class BenchTables {
  private static final String FLAT = "flat-";

  private BenchTables() {}

  static Map<String, Block> all() {
    return Map.of(
        "headline", BenchTables::headline,
        "dhash", source -> rows(source, "DHASH", engineRows("", "get-10m-chronicle")),
        "flat", source -> rows(source, "FLAT", engineRows(FLAT, "get-10m-agrona")),
        "more-workloads", BenchTables::moreWorkloads,
        "plain-calls", BenchTables::plainCalls,
        "put-all",
            source ->
                pairs(
                    source,
                    "`putAll`",
                    "Single puts",
                    Stream.of("put-all-8m", FLAT + "put-all-8m")),
        "records", BenchTables::records,
        "bytes", BenchTables::bytes,
        "snapshots",
            source ->
                rows(
                    source,
                    "dhash",
                    Stream.of("longs-save", "longs-load", "bytes-save", "bytes-load")),
        "native", BenchTables::fromC);
  }

  private static Stream<String> engineRows(String prefix, String secondPeer) {
    return Stream.of(
            "get-10m",
            secondPeer,
            "get-10m-plain",
            "batch-10m",
            "get-50k",
            "mixed",
            "orders",
            "grow",
            "grow-g1",
            "slowest-put",
            "resident",
            "rebuild-p50",
            "rebuild-p99.9",
            "allocation")
        .map(row -> prefix + row);
  }

  private static String moreWorkloads(Source source) {
    Table table =
        new Table("Row, in Mops/s", "DHASH", "FLAT", "Peer", "DHASH's ratio", "FLAT's ratio");
    for (String row :
        List.of("misses", "sequential", "hot-key", "many-threads", "read-heavy", "exchange")) {
      table.add(
          "`" + row + "`",
          bare(source.ours(row)),
          bare(source.ours(FLAT + row)),
          named(source.peer(row)),
          bare(source.ratio(row)),
          bare(source.ratio(FLAT + row)));
    }
    return table.markdown();
  }

  private static String plainCalls(Source source) {
    Stream<String> longs =
        Stream.of("", FLAT)
            .flatMap(
                engine ->
                    Stream.of("get-10m", "get-50k", "mixed", "orders", "deep-get", "deep-put")
                        .map(workload -> engine + "plain-" + workload));
    return pairs(
        source,
        "Plain calls",
        "Through a handle",
        Stream.concat(longs, Stream.of("plain-bytes-a", "plain-bytes-b")));
  }

  /** A table of rows that all have the same thing beside them, which the heading names. */
  private static String pairs(Source source, String ours, String beside, Stream<String> rows) {
    Table table = new Table("Row", ours, beside, "Ratio");
    rows.forEach(
        row ->
            table.add(
                "`" + row + "`",
                withUnit(source.ours(row)),
                withUnit(source.peer(row)),
                bare(source.ratio(row))));
    return table.markdown();
  }

  private static String records(Source source) {
    Stream<String> workloads =
        Stream.of(
            "get-5m",
            "get-5m-chronicle",
            "get-5m-plain",
            "batch-5m",
            "orders",
            "orders-chronicle",
            "orders-plain",
            "resident",
            "allocation");
    return rows(source, "`RecordMap`", workloads.map(workload -> "record-" + workload));
  }

  private static String bytes(Source source) {
    Stream<String> mixes =
        Stream.of("bytes-a-uniform", "bytes-a-zipfian", "bytes-b-uniform", "bytes-b-zipfian")
            .flatMap(row -> Stream.of(row, row + "-chm"));
    return rows(source, "dhash", Stream.concat(mixes, Stream.of("bytes-overhead")));
  }

  private static String rows(Source source, String ours, Stream<String> rows) {
    Table table = new Table("Row", ours, "Beside", "Ratio");
    rows.forEach(
        row ->
            table.add(
                "`" + row + "`",
                withUnit(source.ours(row)),
                source.ratio(row).isPresent() ? named(source.peer(row)) : "",
                bare(source.ratio(row))));
    return table.markdown();
  }

  private static String fromC(Source source) {
    Table table = new Table("Table", "C", "Java handle", "Ratio of the times");
    for (Line line :
        List.of(
            new Line("10 M longs, by address", "native-get-10m"),
            new Line("50,000 longs, by address", "native-get-50k"),
            new Line("10 M longs in `/dev/shm`, by file", "native-file-get-10m"),
            new Line(
                "5 M keys of 16 bytes with values of 100, by address", "native-bytes-get-5m"))) {
      table.add(
          line.label(),
          withUnit(source.ours(line.key())),
          withUnit(source.peer(line.key())),
          bare(source.ratio(line.key())));
    }
    return table.markdown();
  }

  /** The README's table, which adds to its chart the figures that the chart has no room for. */
  private static String headline(Source source) {
    Table table = new Table("Workload", "`DHASH`, the default", "`FLAT`", "Peer");
    for (Line line :
        List.of(
            new Line("Lookups of sequential ids", "sequential"),
            new Line("98% reads, two threads", "read-heavy"),
            new Line("One hot key, two threads", "hot-key"))) {
      table.add(
          line.label(),
          withUnit(source.ours(line.key())),
          withUnit(source.ours(FLAT + line.key())),
          peer(source.peer(line.key())));
    }
    table.add(
        "Memory with 10 M entries",
        withUnit(source.ours("resident")),
        withUnit(source.ours(FLAT + "resident")),
        peer(source.peer("resident-chm")));
    for (Line line :
        List.of(
            new Line("`BytesMap`, 95% reads, two threads", "bytes-b-uniform"),
            new Line("`BytesMap`, 50% reads, two threads", "bytes-a-uniform"))) {
      table.add(line.label(), withUnit(source.ours(line.key())), "", peer(source.peer(line.key())));
    }
    return table.markdown();
  }

  private static String peer(Optional<Result> figure) {
    return figure.map(peer -> HeadlineChart.fullName(peer) + " " + bare(figure)).orElse("");
  }
}
