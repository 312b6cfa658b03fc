package io.dhash.bench.paper;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.suite.ForkFailure;
import io.dhash.bench.suite.Settings;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaperTest {
  private static final Experiments TWO_CORES = new Experiments(2);

  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  @TempDir Path folder;

  /** At the first point of each, and in this JVM: the whole would take minutes. */
  @Test
  void everyExperimentGivesFiguresAndAChart() throws IOException {
    List<Experiment> experiments = TWO_CORES.all().stream().map(PaperTest::firstPoint).toList();
    assertThat(run(experiments, trial -> trial, "QUICK=1", "SCALE=0.02")).isTrue();
    String csv = Files.readString(folder.resolve("results.csv")).replace("\"", "");
    for (Experiment experiment : experiments) {
      BufferedImage chart = ImageIO.read(folder.resolve(experiment.name() + ".png").toFile());
      int[] pixels =
          chart.getRGB(0, 0, chart.getWidth(), chart.getHeight(), null, 0, chart.getWidth());
      for (Series series : experiment.series()) {
        assertThat(pixels).contains(0xFF000000 | series.design().rgb);
        for (Measure measure : experiment.charted()) {
          assertThat(csv)
              .contains(String.join(",", experiment.name(), series.label(), measure.key(), ""));
        }
      }
    }
  }

  @Test
  void aForkAnswersPointByPointAndShowsWhyItFails() throws ForkFailure {
    Experiment experiment = Experiments.ofMachine().select(Pattern.compile("load")).getFirst();
    Trial trial = new Trial(experiment, experiment.series().getLast(), 0.01);
    try (Station station = ForkedStation.open(trial)) {
      for (int load : List.of(2, 16)) {
        assertThat(station.measure(load)).extracting(Reading::x).containsOnly((double) load);
      }
      assertThatThrownBy(() -> station.measure(-1))
          .hasMessageContainingAll("Exception", "exit status 1");
    }
  }

  @Test
  void runsAreSummedUpAndOneFailureVoidsASeries() throws IOException {
    Iterator<Double> figures = List.of(5.0, 1.0, 30.0, 7.0, 2.0, 9.0).iterator();
    Iterator<Boolean> failures = List.of(false, true).iterator();
    Station.Opener opener =
        trial ->
            x -> {
              Design design = trial.series().design();
              if (design == Design.XU && failures.next()) {
                throw new ForkFailure("wrong answer", null);
              }
              return List.of(Measure.THROUGHPUT.at(x, design == Design.DHASH ? figures.next() : 1));
            };
    Experiment hits = firstPoint(TWO_CORES.select(Pattern.compile("hits")).getFirst());
    assertThat(run(List.of(hits), opener, "FORKS=2")).isFalse();
    assertThat(Files.readAllLines(folder.resolve("results.csv")))
        .contains("hits,DHASH,throughput,Mops/s,0,6,1,30,5 1 30 7 2 9")
        .noneMatch(line -> line.contains("Xu"));
    assertThat(output.toString(UTF_8))
        .contains("[ 14/14]", "wrong answer")
        .containsPattern("Xu  +failed");
  }

  @Test
  void dhashIsSetBesideTheBetterOfTheTablesThatLock() throws IOException {
    Map<Design, Double> figures = Map.of(Design.DHASH, 8.0, Design.XU, 2.0, Design.LINUX, 4.0);
    Station.Opener opener =
        trial ->
            x -> {
              double figure = figures.getOrDefault(trial.series().design(), 100.0);
              return List.of(Measure.THROUGHPUT.at(x, figure), Measure.WRITE_TAIL.at(x, figure));
            };
    run(TWO_CORES.select(Pattern.compile("hits")), opener, "QUICK=1");
    assertThat(Files.readAllLines(folder.resolve("results.csv")))
        .contains("hits,DHASH / the better of Xu and Linux,throughput,x,100,2,,,2")
        .contains("hits,DHASH / the better of Xu and Linux,write_tail,x,100,4,,,4");
  }

  @Test
  void anExperimentInWhichAllFailStillEnds() throws IOException {
    Station.Opener opener =
        _ -> {
          throw new ForkFailure("no memory", null);
        };
    assertThat(run(TWO_CORES.select(Pattern.compile("table2$|rehashes")), opener)).isFalse();
  }

  @Test
  void aFilterThatMatchesNothingListsTheNames() {
    assertThatThrownBy(() -> TWO_CORES.select(Pattern.compile("nothing")))
        .hasMessageContainingAll("ONLY=nothing", "table2", "relativistic");
  }

  @Test
  void aLargeMachineGetsThePapersThreads() {
    Experiments large = new Experiments(24);
    assertThat(points(large, "table2(-crowded)?$")).containsExactly(8);
    assertThat(points(large, "threads")).containsExactly(1, 2, 4, 8, 16, 32, 48);
    assertThat(points(large, "relativistic")).containsExactly(1, 2, 4, 8, 16);
    assertThat(large.select(Pattern.compile("rebuild-busy")).getFirst().series())
        .extracting(Series::label)
        .contains("DHASH, 8 movers");
  }

  private static List<Integer> points(Experiments experiments, String name) {
    return experiments.select(Pattern.compile(name)).stream()
        .flatMap(experiment -> experiment.axis().points().stream())
        .toList();
  }

  private static Experiment firstPoint(Experiment whole) {
    Experiment.Axis axis =
        new Experiment.Axis(whole.axis().label(), whole.axis().points().subList(0, 1));
    return new Experiment(
        whole.name(),
        whole.title(),
        whole.model(),
        axis,
        whole.millis(),
        whole.charted(),
        whole.series());
  }

  private boolean run(List<Experiment> experiments, Station.Opener opener, String... settings)
      throws IOException {
    PrintStream out = new PrintStream(output, true, UTF_8);
    return Paper.run(experiments, Settings.parse(settings), opener, folder, out);
  }
}
