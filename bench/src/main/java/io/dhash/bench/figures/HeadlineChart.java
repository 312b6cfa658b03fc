package io.dhash.bench.figures;

import io.dhash.bench.results.Numbers;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.Spread;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The README's chart: a panel of bars for each of some workloads, won and lost. */
final class HeadlineChart {
  private static final String SPEED = "million operations a second; more is better";

  static final List<List<Panel>> COLUMNS =
      List.of(
          List.of(
              Panel.of(
                  "Lookups, 10 M entries",
                  SPEED,
                  "get-10m",
                  "get-10m-plain",
                  "get-10m-chronicle",
                  "get-10m-agrona"),
              Panel.of("Lookups of absent keys", SPEED, "misses"),
              Panel.of("Lookups in batches of 64", SPEED, "batch-10m")),
          List.of(
              Panel.of("90% reads, two threads", SPEED, "mixed"),
              Panel.of("Order book, two threads", SPEED, "orders"),
              Panel.of("Growing to 10 M entries", SPEED, "grow"),
              Panel.of(
                  "Slowest put while growing", "milliseconds; less is better", "slowest-put")));

  /** Our own maps, in the order of their bars. */
  private static final List<String> OURS = List.of("dhash", "dhash plain", "flat", "flat plain");

  private static final Map<String, String> FULL_NAMES =
      Map.of(
          "dhash", "DHASH",
          "dhash plain", "DHASH, no handle",
          "flat", "FLAT",
          "flat plain", "FLAT, no handle",
          "CHM", "ConcurrentHashMap",
          "Chronicle", "Chronicle Map",
          "Agrona", "Agrona (one thread only)");

  // Lengths are in points.
  private static final int PANEL_WIDTH = 440;
  private static final int NAMES_WIDTH = 170;
  private static final int LONGEST_BAR = 215;
  private static final int BAR_HEIGHT = 22;
  private static final int LINE_HEIGHT = 17;
  private static final int TITLES_HEIGHT = 58;
  private static final int GAP = 6;

  /** Pixels to a point, so that the picture is sharp on a dense screen. */
  private static final int DENSITY = 2;

  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Font SMALL = new Font(Font.SANS_SERIF, Font.PLAIN, 11);
  private static final Color HANDLE = new Color(0x3D94D1);
  private static final Color NO_HANDLE = new Color(0xA6D2F0);
  private static final Color PEER = new Color(0xBBBBBB);

  /** A workload, with the rows of {@code make bench} that hold its figures. */
  record Panel(String title, String unit, List<String> rows) {
    /** Takes the rows' names without the prefix that those of FLAT have. */
    static Panel of(String title, String unit, String... rows) {
      return new Panel(
          title, unit, Stream.of(rows).flatMap(r -> Stream.of(r, "flat-" + r)).toList());
    }

    /** Each map once: ours, and then the peers. */
    List<Result> bars(Source source) {
      if (source.row(rows.getFirst()).isEmpty()) {
        throw new IllegalArgumentException("The chart has no figures for " + rows.getFirst());
      }
      Map<String, Result> bars = new LinkedHashMap<>();
      rows.stream()
          .flatMap(row -> source.row(row).stream())
          .filter(result -> !result.isRatio())
          .forEach(result -> bars.putIfAbsent(result.subject(), result));
      return Stream.concat(OURS.stream().filter(bars::containsKey), bars.keySet().stream())
          .distinct()
          .flatMap(subject -> Stream.ofNullable(bars.get(subject)))
          .toList();
    }
  }

  private HeadlineChart() {}

  static List<String> rows() {
    return COLUMNS.stream().flatMap(List::stream).flatMap(panel -> panel.rows.stream()).toList();
  }

  static String fullName(Result result) {
    return FULL_NAMES.getOrDefault(result.subject(), result.subject());
  }

  static BufferedImage draw(List<Result> results) {
    Source source = new Source(results);
    int bottom = 0;
    for (List<Panel> column : COLUMNS) {
      bottom = Math.max(bottom, column.stream().mapToInt(p -> height(p.bars(source))).sum());
    }
    List<String> caption = new ArrayList<>();
    caption.add(
        "Blue bars are dhash, through a handle unless they say otherwise. Bars are medians on a linear scale from zero.");
    caption.add(
        "A black line spans the lowest to the highest fork. A bar without one is from a single fork.");
    for (String sentences : source.captions()) {
      caption.addAll(List.of(sentences.split("(?<=\\.) ", -1)));
    }
    BufferedImage image =
        new BufferedImage(
            DENSITY * COLUMNS.size() * PANEL_WIDTH,
            DENSITY * (bottom + LINE_HEIGHT * (caption.size() + 2)),
            BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setBackground(Color.WHITE);
    canvas.clearRect(0, 0, image.getWidth(), image.getHeight());
    canvas.scale(DENSITY, DENSITY);
    canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    for (int column = 0; column < COLUMNS.size(); column++) {
      int top = 0;
      for (Panel panel : COLUMNS.get(column)) {
        List<Result> bars = panel.bars(source);
        drawPanel(canvas, panel, bars, column * PANEL_WIDTH, top);
        top += height(bars);
      }
    }
    canvas.setFont(SMALL);
    for (int line = 0; line < caption.size(); line++) {
      canvas.drawString(caption.get(line), LINE_HEIGHT, bottom + LINE_HEIGHT * (line + 2));
    }
    canvas.dispose();
    return image;
  }

  private static int height(List<Result> bars) {
    return TITLES_HEIGHT + BAR_HEIGHT * bars.size();
  }

  private static void drawPanel(
      Graphics2D canvas, Panel panel, List<Result> bars, int left, int top) {
    int firstBar = top + TITLES_HEIGHT;
    canvas.setColor(Color.BLACK);
    canvas.setFont(TITLE);
    canvas.drawString(panel.title, left + LINE_HEIGHT, firstBar - GAP - LINE_HEIGHT);
    canvas.setFont(TEXT);
    canvas.drawString(panel.unit, left + LINE_HEIGHT, firstBar - GAP);
    double scale =
        LONGEST_BAR / bars.stream().mapToDouble(bar -> end(bar.spread())).max().orElseThrow();
    for (int i = 0; i < bars.size(); i++) {
      drawBar(canvas, bars.get(i), scale, left + NAMES_WIDTH, firstBar + i * BAR_HEIGHT);
    }
  }

  private static void drawBar(Graphics2D canvas, Result bar, double scale, int zero, int top) {
    Spread spread = bar.spread();
    boolean plain = bar.subject().endsWith(" plain");
    canvas.setColor(!OURS.contains(bar.subject()) ? PEER : plain ? NO_HANDLE : HANDLE);
    canvas.fill(
        new Rectangle2D.Double(zero, top + GAP / 2.0, scale * spread.median(), BAR_HEIGHT - GAP));
    canvas.setColor(Color.BLACK);
    double middle = top + BAR_HEIGHT / 2.0;
    if (spread.hasRange()) {
      double low = zero + scale * spread.low();
      double high = zero + scale * spread.high();
      canvas.draw(new Line2D.Double(low, middle, high, middle));
      canvas.draw(new Line2D.Double(low, middle - GAP / 2.0, low, middle + GAP / 2.0));
      canvas.draw(new Line2D.Double(high, middle - GAP / 2.0, high, middle + GAP / 2.0));
    }
    String name = fullName(bar);
    int baseline = top + BAR_HEIGHT - GAP;
    canvas.drawString(name, zero - GAP - canvas.getFontMetrics().stringWidth(name), baseline);
    canvas.drawString(
        Numbers.shown(spread.median()), zero + GAP + (int) (scale * end(spread)), baseline);
  }

  private static double end(Spread spread) {
    return spread.hasRange() ? spread.high() : spread.median();
  }
}
