package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.memory.Budget;
import io.dhash.testing.Child;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import jdk.jfr.consumer.RecordingFile;
import org.agrona.DirectBuffer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the application in {@code src/test/resources/slim} with few of the JDK's modules. */
class SlimRuntimeTest {
  private static final Path SOURCE = Path.of("src/test/resources/slim");

  @TempDir static Path classes;
  private static String path;

  @TempDir Path folder;

  @BeforeAll
  static void compile() throws URISyntaxException {
    String libraries =
        locationOf(LongMap.class) + File.pathSeparator + locationOf(DirectBuffer.class);
    String[] arguments = {
      "-p",
      libraries,
      "-d",
      classes.toString(),
      SOURCE + "/module-info.java",
      SOURCE + "/app/Main.java"
    };
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, arguments)).isZero();
    path = libraries + File.pathSeparator + classes;
  }

  private static Path locationOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  @Test
  void everyMapWorksOnJavaBaseOnTheClassPathWithTheSameBudget() {
    List<String> printed =
        run(
            "--limit-modules=java.base",
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            path,
            "app.Main");
    assertThat(printed).contains("modules: java.base");
    assertWorked(printed);
  }

  @Test
  void everyMapWorksOnJavaBaseOnTheModulePath() {
    List<String> printed = runModule("--limit-modules=app");
    assertThat(printed).contains("modules: app io.dhash java.base org.agrona");
    assertWorked(printed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--limit-modules=app,jdk.jfr", "--add-modules=app"})
  void eventsAreRecordedOnTheModulePath(String modules) throws IOException {
    Path events = folder.resolve("events.jfr");
    assertWorked(runModule(modules, "-XX:StartFlightRecording:filename=" + events));
    assertThat(RecordingFile.readAllEvents(events))
        .extracting(event -> event.getEventType().getName())
        .contains("io.dhash.Rebuild", "io.dhash.Flood", "io.dhash.StalledReader");
  }

  private static void assertWorked(List<String> printed) {
    assertThat(printed).noneMatch(line -> line.matches(".*(Error|Exception|failed).*"));
    if (OS.LINUX.isCurrentOs()) {
      assertThat(printed).contains("budget: " + Budget.ofMachine());
    }
    assertThat(printed).contains("done");
  }

  private List<String> runModule(String... flags) {
    List<String> arguments = new ArrayList<>(List.of(flags));
    arguments.add("--add-exports=io.dhash/io.dhash.internal.memory=app");
    arguments.addAll(List.of("--enable-native-access=io.dhash", "-p", path, "-m", "app/app.Main"));
    return run(arguments.toArray(String[]::new));
  }

  private List<String> run(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of(arguments));
    command.add(folder.toString());
    try (Child child = new Child(command)) {
      return child.finish();
    }
  }
}
