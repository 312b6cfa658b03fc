package io.dhash.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the README and the docs true: their code runs, and their links lead somewhere. */
@SuppressWarnings("InlineFormatString")
class ManualTest {
  /** The code on these pages is cut from a file that other tests compile and run. */
  private static final Map<String, String> EXCERPTS =
      Map.of(
          "docs/testing-schedules.md java",
          "stress/src/test/java/io/dhash/stress/interleavings/RedirectedReaderTest.java");

  private static final String PROGRAM =
      """
      import module java.base;
      import io.dhash.*;
      import org.agrona.concurrent.*;

      void main() throws Exception {
      %s
      }
      """;

  private static final String EXAMPLE =
      """
      try (var _ = new io.dhash.manual.Setting() {
        final %s;
        io.dhash.manual.Setting run() throws Exception {
      %s
          return this;
        }
      }.run()) {
        System.out.println("%s");
      }
      """;

  @Test
  void everyJavaExampleRunsAndPrintsNoWarning(@TempDir Path folder) throws Exception {
    StringBuilder examples = new StringBuilder();
    List<String> names = new ArrayList<>();
    for (Page page : Page.all()) {
      String map =
          page.toString().contains("bytes") ? "BytesMap map = bytes" : "LongMap map = longs";
      for (String code :
          EXCERPTS.containsKey(page + " java") ? List.<String>of() : page.code("java")) {
        names.add(page + ", example " + names.size());
        examples.append(EXAMPLE.formatted(map, code, names.getLast()));
      }
    }
    Files.writeString(folder.resolve("Examples.java"), PROGRAM.formatted(examples));
    Path errors = folder.resolve("errors");

    Process process =
        new ProcessBuilder(Jvm.command("Examples.java"))
            .directory(folder.toFile())
            .redirectError(errors.toFile())
            .start();
    List<String> printed = process.inputReader().readAllLines();

    assertThat(process.waitFor()).as(Files.readString(errors)).isZero();
    assertThat(errors).isEmptyFile();
    assertThat(printed).isNotEmpty().containsSubsequence(names);
  }

  @Test
  void everyExcerptIsInItsFile() throws IOException {
    for (Map.Entry<String, String> excerpt : EXCERPTS.entrySet()) {
      String[] pageAndLanguage = excerpt.getKey().split(" ", 2);
      List<String> file =
          Files.readString(Path.of(excerpt.getValue())).lines().map(String::strip).toList();
      assertThat(Page.read(Path.of(pageAndLanguage[0])).code(pageAndLanguage[1]))
          .isNotEmpty()
          .allSatisfy(
              code ->
                  assertThat(file).containsSubsequence(code.lines().map(String::strip).toList()));
    }
  }

  @ParameterizedTest
  @MethodSource("io.dhash.manual.Page#all")
  void everyLinkLeadsSomewhere(Page page) {
    for (String link : page.links()) {
      String[] fileAndAnchor = link.split("#", 2);
      Path file = link.startsWith("#") ? page.file() : page.file().resolveSibling(fileAndAnchor[0]);
      assertThat(file).exists();
      if (fileAndAnchor.length == 2) {
        assertThat(Page.read(file).anchors()).as(link).contains(fileAndAnchor[1]);
      }
    }
  }
}
