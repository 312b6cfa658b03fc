package io.dhash.stress.mutants;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code make mutants}: plants each bug in turn, and requires that some check finds it. */
class PlantedBugs {
  private static final Path LOGS = Path.of("target/mutants");

  static List<Mutant> selected() throws IOException {
    Pattern only = Pattern.compile(System.getProperty("dhash.mutants", ""));
    List<Mutant> mutants =
        Mutant.all().stream().filter(mutant -> only.matcher(mutant.name()).find()).toList();
    assertThat(mutants).as("the mutants whose names match ONLY=" + only).isNotEmpty();
    return mutants;
  }

  @BeforeAll
  static void theLikelyChecksPassWithoutABug(@TempDir Path classes)
      throws IOException, InterruptedException {
    Files.createDirectories(LOGS);
    Set<String> likely = new LinkedHashSet<>();
    for (Mutant mutant : selected()) {
      likely.add(Checks.named(mutant.check()));
    }
    requirePass(List.copyOf(likely), classes);
    System.out.println("The code without a bug passes.");
  }

  @ParameterizedTest
  @MethodSource("selected")
  void isCaught(Mutant mutant, @TempDir Path classes, @TempDir Path unchanged)
      throws IOException, InterruptedException {
    // All of it, since other classes may have inlined a constant that has changed.
    List<Path> sources = Library.sources();
    Library.compile(sources, mutant.apply(sources), classes);
    Path log = LOGS.resolve(mutant.name().replaceAll("\\W+", "-") + ".log");

    String likely = Checks.named(mutant.check());
    Optional<String> finding = Checks.run(List.of(likely), classes, log);
    if (finding.isEmpty()) {
      List<String> others = new ArrayList<>(Checks.all());
      others.remove(likely);
      requirePass(others, unchanged);
      finding = Checks.run(others, classes, log).map(found -> found + " (not the likely check)");
    }

    System.out.printf(
        "%-8s %s%n         %s%n",
        finding.isPresent() ? "caught" : "SURVIVED", mutant, finding.orElse("see " + log));
    assertThat(finding).as("what the checks make of '%s'", mutant).isPresent();
  }

  private static void requirePass(List<String> checks, Path classes)
      throws IOException, InterruptedException {
    Library.compile(Library.sources(), Map.of(), classes);
    assertThat(Checks.run(checks, classes, LOGS.resolve("unchanged.log")))
        .as("what the checks make of the code without a bug")
        .isEmpty();
  }
}
