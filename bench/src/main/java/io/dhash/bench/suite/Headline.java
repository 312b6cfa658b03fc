package io.dhash.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A workload of the README's chart, with the rows of the report that hold its figures. */
record Headline(String title, String unit, List<String> rows) {
  private static final String SPEED = "million operations a second; more is better";

  static final List<Headline> ALL =
      List.of(
          of("Lookups, 10 M entries", SPEED, "get-10m", "get-10m-chronicle", "flat-get-10m-agrona"),
          of("Lookups in batches of 64", SPEED, "batch-10m"),
          of("90% reads, two threads", SPEED, "mixed"),
          of("Order book, two threads", SPEED, "orders"),
          of("Growing to 10 M entries", SPEED, "grow"),
          of("Slowest put while growing", "milliseconds; less is better", "slowest-put"));

  private static final Map<String, String> FULL_NAMES =
      Map.of(
          "CHM", "ConcurrentHashMap",
          "Chronicle", "Chronicle Map",
          "Agrona", "Agrona (one thread only)");

  /** One map's figure. */
  record Bar(String map, double figure, boolean isOurs) {}

  private static Headline of(String title, String unit, String row, String... more) {
    List<String> rows = new ArrayList<>(List.of(row, "flat-" + row));
    rows.addAll(List.of(more));
    return new Headline(title, unit, rows);
  }

  /** Reads a {@link Report}'s CSV, and returns our engines' figures and then the peers'. */
  List<Bar> bars(Path csv) throws IOException {
    List<CSVRecord> lines;
    try (CSVParser parser =
        CSVParser.parse(csv, UTF_8, CSVFormat.DEFAULT.builder().setHeader().get())) {
      lines = parser.getRecords();
    }
    Map<String, Bar> ours = new LinkedHashMap<>();
    Map<String, Bar> peers = new LinkedHashMap<>();
    for (String row : rows) {
      CSVRecord line =
          lines.stream()
              .filter(each -> each.get("row").equals(row) && !each.get("ratio").isEmpty())
              .findFirst()
              .orElseThrow(() -> new IllegalArgumentException(csv + " has no figures for " + row));
      String engine = "dhash " + line.get("map").toUpperCase(Locale.ROOT);
      String peer = FULL_NAMES.getOrDefault(line.get("peer"), line.get("peer"));
      ours.putIfAbsent(engine, new Bar(engine, Double.parseDouble(line.get("ours")), true));
      peers.putIfAbsent(peer, new Bar(peer, Double.parseDouble(line.get("peer's")), false));
    }
    List<Bar> bars = new ArrayList<>(ours.values());
    bars.addAll(peers.values());
    return bars;
  }
}
