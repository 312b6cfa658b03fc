package io.dhash.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.RecordMap;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the README and the docs true: their code runs, and their links lead somewhere. */
@SuppressWarnings("InlineFormatString")
class ManualTest {
  /** The code on this page is cut from a test, which runs with the stress suites. */
  private static final Page SCHEDULES = Page.read(Path.of("docs/internals/testing-schedules.md"));

  private static final Page NATIVE = Page.read(Path.of("docs/native.md"));

  private static final String C_PROGRAM =
      """
      #include <stdio.h>
      #include "dhash.h"
      static void show(int64_t bid, int64_t ask) { printf("%%d %%d\\n", (int)bid, (int)ask); }
      int main(void) {
      %s
      }
      """;

  private static final String PROGRAM =
      """
      import module java.base;
      import static java.lang.foreign.ValueLayout.JAVA_LONG;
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
    for (Page page : Stream.concat(Page.all().stream(), Page.snippets().stream()).toList()) {
      boolean needsLinux = page.text().contains("/dev/shm");
      if (page.equals(SCHEDULES) || (needsLinux && !OS.LINUX.isCurrentOs())) {
        continue;
      }
      String map =
          page.toString().contains("bytes") ? "BytesMap map = bytes" : "LongMap map = longs";
      for (String code : page.code("java")) {
        names.add(page + ", example " + names.size());
        examples.append(EXAMPLE.formatted(map, inFolder(folder, code), names.getLast()));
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
    assertThat(names).anyMatch(name -> name.contains("LongMap.java"));
    assertThat(printed).isNotEmpty().containsSubsequence(names);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theCExampleReadsAQuote(@TempDir Path folder) throws IOException {
    assumeTrue(CTools.isInstalled("cc"), "there is no C compiler");
    String code = inFolder(folder, String.join("", NATIVE.code("c")));
    Path source = Files.writeString(folder.resolve("example.c"), C_PROGRAM.formatted(code));
    String program = folder.resolve("example").toString();
    List<String> cc =
        List.of("cc", "-std=c11", "-Inative-layout", "-o", program, source.toString());
    assertThat(new Child(cc).finish()).isEmpty();

    record Quote(long bidCents, long askCents) {}
    try (RecordMap quotes =
        RecordMap.builder(Quote.class).sharedFile(folder.resolve("quotes")).build()) {
      quotes.asMap(Quote.class).put(42L, new Quote(7, 9));
      assertThat(new Child(List.of(program)).finish()).containsExactly("7 9");
    }
  }

  private static String inFolder(Path folder, String code) {
    return code.replace("/dev/shm", folder.toString());
  }

  @Test
  void theScheduleIsThatOfATest() throws IOException {
    Path test =
        Path.of("stress/src/test/java/io/dhash/stress/interleavings/RedirectedReaderTest.java");
    assertThat(Files.readString(test).lines().map(String::strip))
        .containsSubsequence(String.join("", SCHEDULES.code("java")).lines().toList());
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
