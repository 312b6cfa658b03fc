package io.dhash.bench.paper;

import io.dhash.bench.results.Numbers;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import io.dhash.bench.results.Spread;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Line2D;
import java.awt.image.BufferedImage;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.SymbolAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.CombinedDomainXYPlot;
import org.jfree.chart.plot.DefaultDrawingSupplier;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.data.Range;
import org.jfree.data.general.DatasetUtils;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Draws an experiment: a panel for each measure, with medians and their ranges. */
public final class Chart {
  private static final int WIDTH = 760;
  private static final int PANEL_HEIGHT = 210;
  private static final int LEAST_HEIGHT = 520;
  private static final int MARGINS_HEIGHT = 180;

  /** Pixels to a point, so that the picture is sharp on a dense screen. */
  private static final int DENSITY = 2;

  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 15);
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Font SMALL = new Font(Font.SANS_SERIF, Font.PLAIN, 11);
  private static final Color GRID = new Color(0xDDDDDD);

  /** For the second and later lines of one design. */
  private static final float[][] DASHES = {{8, 5}, {2, 4}, {8, 4, 2, 4}};

  private final Experiment experiment;
  private final Run run;
  private final List<Result> results;
  private final Measure first;
  private final List<Double> places;

  Chart(Experiment experiment, Run run, List<Result> results) {
    this.experiment = experiment;
    this.run = run;
    this.results = results;
    this.first = experiment.charted().getFirst();
    this.places = measured(first).map(Chart::place).distinct().sorted().toList();
  }

  /** The chart of an experiment's results, unless they lack one of its lines. */
  public static Optional<Chart> of(List<Result> results) {
    if (results.isEmpty()) {
      return Optional.empty();
    }
    Run run = results.getFirst().run();
    return new Experiments(run.cores())
        .all().stream()
            .filter(experiment -> experiment.name().equals(results.getFirst().row()))
            .map(experiment -> new Chart(experiment, run, results))
            .filter(Chart::isComplete)
            .findFirst();
  }

  /** Draws it, with a title and a caption that say whose figures these are. */
  public BufferedImage draw() {
    CombinedDomainXYPlot plot = new CombinedDomainXYPlot(domainAxis());
    plot.setGap(14);
    experiment.charted().forEach(measure -> plot.add(panel(measure)));
    if (first == Measure.LATENCY) {
      plot.setOrientation(PlotOrientation.HORIZONTAL); // Makes it a CDF, with a stretched tail.
    }
    JFreeChart chart =
        new JFreeChart("Measured by dhash: " + experiment.title(), TITLE, plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    chart.addSubtitle(
        new TextTitle(
            "Our own code on our own machine. None of this is data from a paper.\n"
                + "Only the set-up follows "
                + experiment.model()
                + ".",
            TEXT));
    String marks =
        first.isOverTime()
            ? "One run."
            : "Points are medians, and bars span the lowest to the highest run.";
    TextTitle caption =
        new TextTitle(marks + "\n" + run.machine() + ". Commit " + run.occasion() + ".", SMALL);
    caption.setPosition(RectangleEdge.BOTTOM);
    chart.addSubtitle(0, caption);
    int height =
        Math.max(LEAST_HEIGHT, MARGINS_HEIGHT + PANEL_HEIGHT * experiment.charted().size());
    return chart.createBufferedImage(DENSITY * WIDTH, DENSITY * height, WIDTH, height, null);
  }

  private boolean isComplete() {
    return experiment.series().stream()
        .allMatch(
            series -> experiment.charted().stream().noneMatch(m -> measured(series, m).isEmpty()));
  }

  private Stream<Result> measured(Measure measure) {
    return results.stream().filter(result -> result.measure().equals(measure.key()));
  }

  private List<Result> measured(Series series, Measure measure) {
    return measured(measure).filter(result -> result.subject().equals(series.label())).toList();
  }

  private static double place(Result result) {
    return Double.parseDouble(result.x());
  }

  /** Time is continuous. Other points are few, and stand at equal distances. */
  private NumberAxis domainAxis() {
    String label = first.axisIn(experiment);
    if (first.isOverTime()) {
      return new NumberAxis(label);
    }
    SymbolAxis axis =
        new SymbolAxis(
            label + ", not to scale", places.stream().map(Numbers::stored).toArray(String[]::new));
    axis.setGridBandsVisible(false);
    return axis;
  }

  private XYPlot panel(Measure measure) {
    YIntervalSeriesCollection lines = new YIntervalSeriesCollection();
    XYErrorRenderer renderer = new XYErrorRenderer();
    renderer.setDefaultLinesVisible(true);
    renderer.setDefaultShapesVisible(!measure.isOverTime());
    renderer.setDrawXError(false);
    renderer.setDrawYError(!measure.isOverTime());
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setErrorStroke(new BasicStroke(1));
    renderer.setLegendLine(new Line2D.Double(-16, 0, 16, 0));
    renderer.setDefaultSeriesVisibleInLegend(measure == first);
    for (Series series : experiment.series()) {
      int index = lines.getSeriesCount();
      renderer.setSeriesPaint(index, new Color(series.design().rgb));
      renderer.setSeriesShape(index, DefaultDrawingSupplier.DEFAULT_SHAPE_SEQUENCE[index]);
      renderer.setSeriesStroke(index, stroke(series));
      lines.addSeries(line(series, measure));
    }
    XYPlot panel = new XYPlot(lines, null, rangeAxis(measure, lines), renderer);
    panel.setDomainGridlinePaint(GRID);
    panel.setRangeGridlinePaint(GRID);
    return panel;
  }

  private YIntervalSeries line(Series series, Measure measure) {
    YIntervalSeries line =
        new YIntervalSeries(
            series.label() + (series.design().isBaseline() ? " (our version)" : ""));
    for (Result result : measured(series, measure)) {
      double x = measure.isOverTime() ? place(result) : places.indexOf(place(result));
      Spread y = result.spread();
      double low = y.hasRange() ? y.low() : y.median();
      if (low > 0 || !isLogarithmic(measure)) {
        line.add(x, y.median(), low, y.hasRange() ? y.high() : y.median());
      }
    }
    return line;
  }

  private static ValueAxis rangeAxis(Measure measure, YIntervalSeriesCollection lines) {
    Range bounds = DatasetUtils.findRangeBounds(lines);
    if (bounds == null || !isLogarithmic(measure)) {
      return new NumberAxis(measure.caption());
    }
    LogAxis axis = new LogAxis(measure.caption() + ", log scale");
    axis.setBase(2);
    axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    axis.setNumberFormatOverride(NumberFormat.getInstance(Locale.ROOT));
    axis.setMinorTickMarksVisible(false);
    // From one power of two to another, so that there are two labels at least.
    axis.setRange(
        Math.scalb(0.9, Math.getExponent(bounds.getLowerBound())),
        Math.scalb(2.2, Math.getExponent(bounds.getUpperBound())));
    return axis;
  }

  private static boolean isLogarithmic(Measure measure) {
    return switch (measure) {
      case LATENCY, LOOKUP_TAIL, WRITE_TAIL, REBUILD_TIME, SLOTS -> true;
      default -> false;
    };
  }

  private BasicStroke stroke(Series series) {
    int variant =
        experiment.series().stream()
            .filter(other -> other.design() == series.design())
            .toList()
            .indexOf(series);
    float[] dashes = variant == 0 ? null : DASHES[variant - 1];
    return new BasicStroke(2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0);
  }
}
