package io.dhash.bench.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultsFileTest {
  private static final Run RUN =
      new Run("Abacus, large", 2, "Linux", "25", "", "abc", "2030-01-02");
  private static final List<Result> RESULTS =
      List.of(
          new Result(
              RUN, "a", "FLAT, 10 keys", "slots", "slots", "0.5", Spread.of(List.of(8388608.0))),
          new Result(
              RUN, "b", "CHM", "throughput", "Mops/s", "", Spread.of(List.of(3.5, 1.25, 2.0))));

  @TempDir Path folder;

  @Test
  void whatIsWrittenIsReadBack() throws IOException {
    Path file = folder.resolve("run.csv");
    ResultsFile.write(file, RUN, RESULTS);
    assertThat(ResultsFile.read(file)).isEqualTo(RESULTS);
    assertThat(file).content().contains("\nb,CHM,throughput,Mops/s,,2,1.25,3.5,3.5 1.25 2\n");
  }

  @ParameterizedTest
  @CsvSource({"# jdk, # sdk, names no jdk", "median, mean, median", "1.25 2, 1.25 two, two"})
  void aDamagedFileIsNamed(String good, String bad, String reason) throws IOException {
    Path file = folder.resolve("run.csv");
    ResultsFile.write(file, RUN, RESULTS);
    Files.writeString(file, Files.readString(file).replace(good, bad));
    assertThatThrownBy(() -> ResultsFile.read(file))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("run.csv", reason);
  }

  @Test
  void ratiosAreTakenRoundByRound() {
    Spread ratio = Spread.of(List.of(2.0, 30.0, 0.0)).over(Spread.of(List.of(1.0, 10.0, 0.0)));
    assertThat(ratio.text("x")).isEqualTo("2x (1–3)");
  }
}
