package io.dhash.bench.figures;

import io.dhash.bench.paper.Chart;
import io.dhash.bench.results.Result;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A chart of the manual.
 *
 * @param file its place, from the top of the source tree
 * @param rows those whose results it shows
 * @param painter is empty for results that are too few to draw
 */
record Picture(
    String name,
    String description,
    Path file,
    List<String> rows,
    Function<List<Result>, Optional<Supplier<BufferedImage>>> painter) {

  static final Picture HEADLINE =
      new Picture(
          "headline-chart",
          "dhash beside its peers",
          Path.of("docs", "headline.png"),
          HeadlineChart.rows(),
          results -> Optional.of(() -> HeadlineChart.draw(results)));

  static final List<Picture> ALL =
      List.of(
          HEADLINE,
          ofExperiment("table2", "Our lookup times on the attacked buckets"),
          ofExperiment("threads", "Our throughput and tails, by the number of workers"),
          ofExperiment("rehashes", "Our throughput over time, and the size of the table"));

  private static Picture ofExperiment(String name, String description) {
    return new Picture(
        name + "-chart",
        description,
        Path.of("docs", "charts", name + ".png"),
        List.of(name),
        results -> Chart.of(results).map(chart -> chart::draw));
  }

  /** Its own rows of these results. */
  List<Result> data(List<Result> results) {
    Source source = new Source(results);
    return rows.stream().flatMap(row -> source.row(row).stream()).toList();
  }

  /** What a page in this folder shows for it. */
  String markdown(List<Result> results, Path folder) {
    return painter.apply(data(results)).isPresent()
        ? "![" + description + "](" + folder.relativize(file).toString().replace('\\', '/') + ")\n"
        : "`make paper PUBLISH=1 ONLY='^" + rows.getFirst() + "$'` draws a chart here.\n";
  }
}
