package io.dhash.bench.figures;

import static io.dhash.bench.figures.Table.bare;

import io.dhash.bench.results.Result;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The tables of the rows whose names begin with {@code real-}. */
final class RealUseTables {
  private static final Line DHASH = new Line("DHASH", "real-");
  private static final Line FLAT = new Line("FLAT", "real-flat-");
  private static final List<Line> ENGINES = List.of(DHASH, FLAT);
  private static final List<String> WORKLOADS = List.of("get-50k", "orders", "get-10m");
  private static final List<Line> CONDITIONS =
      List.of(new Line("crowded", "crowd-"), new Line("G1", "g1-"), new Line("ZGC", "zgc-"));

  private RealUseTables() {}

  static Map<String, Block> all() {
    return Map.of(
        "conditions", RealUseTables::conditions,
        "conditions-own", RealUseTables::conditionsBesideAlone,
        "ids", RealUseTables::ids,
        "deep-stack", RealUseTables::deepStack,
        "scale", RealUseTables::scale,
        "fixed-rate", RealUseTables::fixedRate);
  }

  private static String conditions(Source source) {
    return fourMaps(
        source,
        "Mops/s",
        WORKLOADS.stream()
            .flatMap(
                workload ->
                    Stream.concat(Stream.of(new Line("alone", "base-")), CONDITIONS.stream())
                        .map(
                            c ->
                                new Line("`" + workload + "`, " + c.label(), c.key() + workload))));
  }

  private static String conditionsBesideAlone(Source source) {
    Table table = new Table("Speed, as a multiple of its own alone", "Crowded", "G1", "ZGC");
    for (Line engine : ENGINES) {
      for (String workload : WORKLOADS) {
        table.add(
            engine.label() + ", `" + workload + "`",
            CONDITIONS.stream()
                .map(c -> bare(source.ratio(engine.key() + c.key() + workload + "-own"))));
      }
    }
    return table.markdown();
  }

  private static String ids(Source source) {
    return fourMaps(
        source,
        "`get-10m`, in Mops/s",
        Stream.of(
            new Line("Well-mixed ids", "ids-mixed"),
            new Line("Sequential ids", "ids-sequential"),
            new Line("Multiples of 2^32", "ids-shifted")));
  }

  private static String deepStack(Source source) {
    return fourMaps(
        source,
        "ns",
        Stream.of(new Line("Lookup", "deep-get"), new Line("Write", "deep-put"))
            .flatMap(
                call ->
                    Stream.of(
                        new Line(call.label() + ", called directly", call.key() + "-base"),
                        new Line(call.label() + ", mean of the depths", call.key()),
                        new Line(call.label() + ", worst depth", call.key() + "-worst"))));
  }

  private static String fourMaps(Source source, String corner, Stream<Line> lines) {
    Table table = new Table(corner, "DHASH", "CHM", "FLAT", "JCTools");
    lines.forEach(
        line ->
            table.add(
                line.label(),
                ENGINES.stream()
                    .map(engine -> engine.key() + line.key())
                    .flatMap(row -> Stream.of(bare(source.ours(row)), bare(source.peer(row))))));
    return table.markdown();
  }

  private static String scale(Source source) {
    Table table =
        new Table(
            "Entries",
            "Serial, ns",
            "Its yardstick",
            "Independent, ns",
            "Its yardstick",
            "Growth, Mops/s",
            "Resident, B/entry");
    for (Line engine : ENGINES) {
      for (int millions : List.of(1, 10, 100)) {
        String row = engine.key() + "scale-" + millions + "m-";
        table.add(
            engine.label() + ", " + millions + " M",
            bare(source.ours(row + "serial")),
            bare(source.peer(row + "serial")),
            bare(source.ours(row + "get")),
            bare(source.peer(row + "get")),
            bare(source.ours(row + "grow")),
            bare(source.ours(row + "resident")));
      }
    }
    return table.markdown();
  }

  private static String fixedRate(Source source) {
    Table table = new Table("µs", "p50", "p99", "p99.9", "Slowest");
    for (Line phase :
        List.of(
            new Line("Growth", "open-grow-"),
            new Line("Steady", "open-steady-"),
            new Line("Flood", "open-flood-"),
            new Line("Shrink", "open-shrink-"))) {
      String dhash = DHASH.key() + phase.key();
      String flat = FLAT.key() + phase.key();
      percentiles(table, phase, "DHASH", p -> source.ours(dhash + p));
      percentiles(table, phase, "FLAT", p -> source.ours(flat + p));
      percentiles(table, phase, "CHM", p -> source.peer(dhash + p));
      percentiles(table, phase, "JCTools", p -> source.peer(flat + p));
      percentiles(table, phase, "Chronicle Map", p -> source.peer(dhash + p + "-chronicle"));
    }
    return table.markdown();
  }

  private static void percentiles(
      Table table, Line phase, String map, Function<String, Optional<Result>> figure) {
    table.add(
        phase.label() + ", " + map,
        Stream.of("p50", "p99", "p99.9", "max").map(figure).map(Table::bare));
  }
}
