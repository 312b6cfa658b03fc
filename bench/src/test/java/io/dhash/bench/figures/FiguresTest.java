package io.dhash.bench.figures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.dhash.bench.paper.MadeUpPaper;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.ResultsFile;
import io.dhash.bench.results.Run;
import io.dhash.bench.suite.MadeUpBench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FiguresTest {
  private static final Path REPOSITORY = Path.of("..");
  private static final Path README = Path.of("README.md");
  private static final Path BENCHMARKS = Path.of("docs/benchmarks.md");
  private static final Run RUN = run("FORKS=2");

  /** A copy of the manual. */
  @TempDir Path root;

  private Archive archive;

  @BeforeEach
  void copyTheManual() throws IOException {
    FileUtils.copyDirectory(REPOSITORY.resolve("docs").toFile(), root.resolve("docs").toFile());
    Files.copy(REPOSITORY.resolve(README), root.resolve(README));
    archive = new Archive(root.resolve("docs/results"));
  }

  @Test
  void theManualShowsItsResults() throws IOException {
    assertThat(stale()).as("out of date; run make figures").isEmpty();
  }

  @Test
  void anEditedTableIsFoundAndRestoredButTheProseIsKept() throws IOException {
    String page = "New prose.\n" + text(BENCHMARKS);
    Files.writeString(
        root.resolve(BENCHMARKS), page.replace("| `flat-mixed` | ", "| `flat-mixed` | 9"));
    assertThat(stale()).containsExactly(BENCHMARKS);
    Figures.run(root, "figures");
    assertThat(text(BENCHMARKS)).isEqualTo(page);
  }

  @Test
  void newResultsOutdateAPageAndAChart() throws IOException {
    archive.publish(file(MadeUpBench.results(RUN)), Pattern.compile("^mixed$"));
    assertThat(stale()).containsExactly(BENCHMARKS, Picture.HEADLINE.file());
  }

  @Test
  void aWholeRunReplacesEveryFigureAndLeavesNoGap() throws IOException {
    publish(MadeUpBench.results(RUN), "");
    publish(MadeUpPaper.results(RUN), "");
    assertThat(archive.read()).extracting(Result::run).containsOnly(RUN);
    assertThat(archive.folder().toFile().list()).hasSize(2);
    assertThat(stale()).isEmpty();
    Source source = new Source(published());
    Stream.of(BenchTables.all(), RealUseTables.all(), PaperTables.all())
        .flatMap(tables -> tables.values().stream())
        .map(table -> table.markdown(source))
        .forEach(markdown -> assertThat(markdown).startsWith("| "));
    // Only a row without a peer has empty cells, and those are its last two.
    assertThat(text(BENCHMARKS).replace(" |  |  |\n", "")).doesNotContain("|  |");
    for (Picture picture : Picture.ALL) {
      assertThat(ImageIO.read(root.resolve(picture.file()).toFile())).isNotNull();
    }
  }

  @Test
  void someRowsArePublishedWithTheirRangesAndTheirRun() throws IOException {
    List<Result> others = published().stream().filter(r -> !r.row().equals("mixed")).toList();
    publish(MadeUpBench.results(RUN), "^mixed$");
    assertThat(published()).filteredOn(r -> !r.row().equals("mixed")).isEqualTo(others);
    assertThat(text(BENCHMARKS))
        .contains("| `mixed` | 5.5 Mops/s (5–6) | CHM 3.5 (3–4) | 1.58x (1.5–1.67) |")
        .contains("Abacus, 2 cores, Linux, JDK 25. Commit abc1234 (2030-01-02, FORKS=2).");
  }

  @ParameterizedTest
  @CsvSource({"FORKS=1 SCALE=0.1, mixed, with SCALE", "FORKS=1, nothing, matches no row"})
  void aRefusedRunChangesNothing(String settings, String only, String reason) throws IOException {
    List<Result> before = published();
    assertThatThrownBy(() -> publish(MadeUpBench.results(run(settings)), only))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
    assertThat(published()).isEqualTo(before);
  }

  @Test
  void aRowInTwoFilesIsRefused() throws IOException {
    Files.copy(file(MadeUpBench.results(RUN)), archive.folder().resolve("copy.csv"));
    assertThatThrownBy(archive::read).hasMessageContainingAll("is in both", "copy.csv");
  }

  @ParameterizedTest
  @CsvSource({
    "figures: flat -->, figures: flap -->, unknown figures: flap",
    "(?s)(figures: dhash -->.*?)<!-- end of figures -->, $1, without its partner",
    "(?s)<!-- figures: flat -->.*?end of figures -->, '', No page has markers for the figures [flat]"
  })
  void aBadMarkerIsNamed(String regex, String replacement, String message) throws IOException {
    Files.writeString(root.resolve(BENCHMARKS), text(BENCHMARKS).replaceFirst(regex, replacement));
    assertThatThrownBy(this::stale).hasMessageContaining(message);
  }

  @Test
  void theChartOfTheLastRunPublishesNothing() throws IOException {
    List<Result> some =
        MadeUpBench.results(RUN).stream().filter(r -> r.row().equals("grow")).toList();
    Figures.run(root, "chart", file(some).toString());
    assertThat(stale()).containsExactly(Picture.HEADLINE.file());
    assertThat(ImageIO.read(root.resolve(Picture.HEADLINE.file()).toFile()).getWidth())
        .isEqualTo(1760);
  }

  @Test
  void aPanelHasEachMapOnceWithItsOwnFigure() {
    assertThat(
            HeadlineChart.COLUMNS.getFirst().getFirst().bars(new Source(MadeUpBench.results(RUN))))
        .extracting(HeadlineChart::fullName, bar -> bar.spread().low())
        .containsExactly(
            tuple("DHASH", 5.0),
            tuple("DHASH, no handle", 11.0),
            tuple("FLAT", 4.0),
            tuple("FLAT, no handle", 10.0),
            tuple("ConcurrentHashMap", 3.0),
            tuple("JCTools", 7.0),
            tuple("Chronicle Map", 9.0),
            tuple("Agrona (one thread only)", 6.0));
  }

  @Test
  void aRowThatTheChartLacksIsNamed() throws IOException {
    List<Result> results = published().stream().filter(r -> !r.row().equals("batch-10m")).toList();
    assertThatThrownBy(() -> HeadlineChart.draw(results))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageEndingWith("has no figures for batch-10m");
  }

  private static Run run(String settings) {
    return new Run("Abacus", 2, "Linux", "25", settings, "abc1234", "2030-01-02");
  }

  private void publish(List<Result> results, String only) throws IOException {
    Figures.run(root, "publish", file(results).toString(), "ONLY=" + only);
  }

  private Path file(List<Result> results) throws IOException {
    Path file = root.resolve("results.csv");
    ResultsFile.write(file, results.getFirst().run(), results);
    return file;
  }

  private List<Result> published() throws IOException {
    return archive.read();
  }

  private List<Path> stale() throws IOException {
    return new Manual(root, published()).stale();
  }

  private String text(Path page) throws IOException {
    return Files.readString(root.resolve(page));
  }
}
