package io.dhash.bench.suite;

import io.dhash.bench.suite.Headline.Bar;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Paint;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.AxisSpace;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.labels.ItemLabelAnchor;
import org.jfree.chart.labels.ItemLabelPosition;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.category.DefaultCategoryDataset;

/** The entry point of {@code make chart}: draws a panel of bars for each {@link Headline}. */
public final class HeadlineChart {
  private static final int COLUMNS = 2;
  private static final int PANEL_WIDTH = 440;
  private static final int BAR_HEIGHT = 24;
  private static final int TITLES_HEIGHT = 52;
  private static final int NAMES_WIDTH = 170;
  private static final int GAP = 12;

  /** Pixels to a point, so that the picture is sharp on a dense screen. */
  private static final int DENSITY = 2;

  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Color OURS = new Color(0x0072B2);
  private static final Color PEER = new Color(0xB0B0B0);

  private HeadlineChart() {}

  /** Takes the CSV of {@code make bench}, and the PNG to write. */
  public static void main(String[] args) throws IOException {
    Path csv = Path.of(args[0]);
    try {
      if (!Files.exists(csv)) {
        throw new IllegalArgumentException(csv + " does not exist");
      }
      write(csv, Path.of(args[1]));
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + ". Run make bench first.");
      System.exit(2);
    }
    System.out.println("Written to " + args[1]);
  }

  static void write(Path csv, Path png) throws IOException {
    List<List<Bar>> panels = new ArrayList<>();
    for (Headline headline : Headline.ALL) {
      panels.add(headline.bars(csv));
    }
    int[] tops = new int[panels.size() / COLUMNS + 1];
    tops[0] = GAP;
    for (int i = 0; i < panels.size(); i++) {
      int line = i / COLUMNS;
      tops[line + 1] = Math.max(tops[line + 1], tops[line] + height(panels.get(i)) + GAP);
    }
    BufferedImage image =
        new BufferedImage(
            DENSITY * COLUMNS * PANEL_WIDTH,
            DENSITY * tops[tops.length - 1],
            BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setBackground(Color.WHITE);
    canvas.clearRect(0, 0, image.getWidth(), image.getHeight());
    canvas.scale(DENSITY, DENSITY);
    for (int i = 0; i < panels.size(); i++) {
      List<Bar> bars = panels.get(i);
      Rectangle area =
          new Rectangle(i % COLUMNS * PANEL_WIDTH, tops[i / COLUMNS], PANEL_WIDTH, height(bars));
      panel(Headline.ALL.get(i), bars).draw(canvas, area);
    }
    Files.write(png, ChartUtils.encodeAsPNG(image));
  }

  private static int height(List<Bar> bars) {
    return TITLES_HEIGHT + BAR_HEIGHT * bars.size();
  }

  private static JFreeChart panel(Headline headline, List<Bar> bars) {
    DefaultCategoryDataset figures = new DefaultCategoryDataset();
    bars.forEach(bar -> figures.addValue(bar.figure(), "", bar.map()));
    CategoryAxis names = new CategoryAxis();
    names.setTickLabelFont(TEXT);
    names.setTickMarksVisible(false);
    names.setMaximumCategoryLabelWidthRatio(1);
    NumberAxis scale = new NumberAxis();
    scale.setVisible(false); // It starts at 0, and each bar has its figure.
    scale.setUpperMargin(0.2);
    CategoryPlot plot = new CategoryPlot(figures, names, scale, renderer(bars));
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.setOutlineVisible(false);
    plot.setRangeGridlinesVisible(false);
    AxisSpace space = new AxisSpace();
    space.setLeft(NAMES_WIDTH);
    plot.setFixedDomainAxisSpace(space);
    JFreeChart chart = new JFreeChart(headline.title(), TITLE, plot, false);
    chart.addSubtitle(new TextTitle(headline.unit(), TEXT));
    chart.setBackgroundPaint(Color.WHITE);
    return chart;
  }

  private static BarRenderer renderer(List<Bar> bars) {
    BarRenderer renderer =
        new BarRenderer() {
          @Override
          public Paint getItemPaint(int series, int bar) {
            return bars.get(bar).isOurs() ? OURS : PEER;
          }
        };
    renderer.setBarPainter(new StandardBarPainter());
    renderer.setShadowVisible(false);
    DecimalFormat format = new DecimalFormat("0.##", DecimalFormatSymbols.getInstance(Locale.ROOT));
    renderer.setDefaultItemLabelGenerator(new StandardCategoryItemLabelGenerator(" {2}", format));
    renderer.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    renderer.setDefaultItemLabelFont(TEXT);
    renderer.setDefaultItemLabelsVisible(true);
    return renderer;
  }
}
