package io.dhash.bench.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.suite.Headline.Bar;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeadlineTest {
  private static final String ROWS = "^(flat-)?(get-10m|batch|mixed|orders|grow|slowest)";

  @TempDir Path folder;

  @Test
  void aPanelHasEachMapOnceWithItsOwnFigure() throws IOException {
    assertThat(Headline.ALL.getFirst().bars(report(ROWS)))
        .extracting(Bar::map, Bar::figure, Bar::isOurs)
        .containsExactly(
            tuple("dhash DHASH", figureOf("DHASH"), true),
            tuple("dhash FLAT", figureOf("FLAT"), true),
            tuple("ConcurrentHashMap", figureOf("CHM"), false),
            tuple("JCTools", figureOf("JCTOOLS"), false),
            tuple("Chronicle Map", figureOf("CHRONICLE"), false),
            tuple("Agrona (one thread only)", figureOf("AGRONA"), false));
  }

  @Test
  void theChartIsDrawnFromAReport() throws IOException {
    Path png = folder.resolve("chart.png");
    HeadlineChart.write(report(ROWS), png);
    assertThat(ImageIO.read(png.toFile()).getWidth()).isEqualTo(1760);
  }

  @Test
  void aMissingRowIsNamed() throws IOException {
    Path csv = report("get-10m");
    Path png = folder.resolve("chart.png");
    assertThatThrownBy(() -> HeadlineChart.write(csv, png))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageEndingWith("has no figures for batch-10m");
    assertThat(png).doesNotExist();
  }

  private Path report(String only) throws IOException {
    List<Row> rows = Catalogue.select(Pattern.compile(only));
    Samples samples = new Samples();
    for (Trial trial : Rounds.schedule(rows, 1)) {
      double figure = figureOf(trial.contender().name());
      samples.add(trial, Map.of(Metric.THROUGHPUT, figure, Metric.SLOWEST_PUT, figure));
    }
    Path csv = folder.resolve("results.csv");
    new Report(rows, samples).writeCsv(csv);
    return csv;
  }

  /** The six maps of the first panel have names of six lengths. */
  private static double figureOf(String contender) {
    return contender.length() + 0.5;
  }
}
