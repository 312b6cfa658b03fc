package io.dhash.bench.paper;

import io.dhash.bench.paper.Results.Point;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Line2D;
import java.io.IOException;
import java.nio.file.Path;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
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
import org.jfree.data.Range;
import org.jfree.data.general.DatasetUtils;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Draws an experiment: a panel for each measure, with medians and bars between quartiles. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int PANEL_HEIGHT = 170;
  private static final int LEAST_HEIGHT = 440;
  private static final int MARGINS_HEIGHT = 110;
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 15);
  private static final Color GRID = new Color(0xDDDDDD);

  /** For the second and later lines of one design. */
  private static final float[][] DASHES = {{8, 5}, {2, 4}, {8, 4, 2, 4}};

  private final Results results;
  private final Experiment experiment;
  private final Measure first;
  private final List<Double> places;

  Chart(Results results) {
    this.results = results;
    this.experiment = results.experiment;
    this.first = experiment.charted().getFirst();
    this.places = results.places(first);
  }

  void write(Path file) throws IOException {
    CombinedDomainXYPlot plot = new CombinedDomainXYPlot(domainAxis());
    plot.setGap(14);
    experiment.charted().forEach(measure -> plot.add(panel(measure)));
    if (first == Measure.LATENCY) {
      plot.setOrientation(PlotOrientation.HORIZONTAL); // Makes it a CDF, with a stretched tail.
    }
    JFreeChart chart = new JFreeChart(experiment.title(), TITLE, plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    int height =
        Math.max(LEAST_HEIGHT, MARGINS_HEIGHT + PANEL_HEIGHT * experiment.charted().size());
    ChartUtils.saveChartAsPNG(file.toFile(), chart, WIDTH, height, null, false, 9);
  }

  /** Time is continuous. Other points are few, and stand at equal distances. */
  private NumberAxis domainAxis() {
    String label = first.axisIn(experiment);
    if (first.isOverTime()) {
      return new NumberAxis(label);
    }
    SymbolAxis axis =
        new SymbolAxis(label, places.stream().map(Results::exact).toArray(String[]::new));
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
    YIntervalSeries line = new YIntervalSeries(series.label());
    for (Point point : results.points(series, measure)) {
      double x = measure.isOverTime() ? point.x() : places.indexOf(point.x());
      if (point.low() > 0 || !isLogarithmic(measure)) {
        line.add(x, point.median(), point.low(), point.high());
      }
    }
    return line;
  }

  private static ValueAxis rangeAxis(Measure measure, YIntervalSeriesCollection lines) {
    Range bounds = DatasetUtils.findRangeBounds(lines);
    if (bounds == null || !isLogarithmic(measure)) {
      return new NumberAxis(measure.caption());
    }
    LogAxis axis = new LogAxis(measure.caption());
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
