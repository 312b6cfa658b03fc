package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.eventually;
import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.sized;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;

/** Damaged file: MapDB 547. */
class SnapshotFaultsTest {
  private static final int ENTRIES = 200_000;

  @CommonFault
  void everyTruncationAndEveryFlippedBitIsRefused(Subject subject, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("map.snapshot");
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      fill(map, 0, sized(3, 40));
      map.save(file);
      byte[] sound = Files.readAllBytes(file);
      for (int at = 0; at < sound.length; at++) {
        assertRefused(map, file, Arrays.copyOf(sound, at));
        for (int bit = 0; bit < Byte.SIZE; bit++) {
          byte[] flipped = sound.clone();
          flipped[at] ^= (byte) (1 << bit);
          assertRefused(map, file, flipped);
        }
      }
      try (Specimen loaded = map.load(Files.write(file, sound))) {
        assertThat(loaded.asMap()).isEqualTo(map.asMap());
      }
    }
  }

  private static void assertRefused(Specimen like, Path file, byte[] bytes) {
    assertThatIOException()
        .isThrownBy(() -> like.load(Files.write(file, bytes)))
        .withMessageMatching(".*(damaged|truncated|newer|not a dhash snapshot).*");
  }

  /** A kill counts if it leaves a temporary file, which shows that it struck in mid-save. */
  @CommonFault
  void aProcessThatIsKilledInMidSaveLeavesAWholeSnapshot(Subject subject, @TempDir Path directory)
      throws IOException, InterruptedException {
    try (Specimen like = subject.open(Setup.DEFAULT)) {
      for (int kills = 0; kills < sized(1, 20); ) {
        Path file = Files.createTempDirectory(directory, "run").resolve("map.snapshot");
        killWhileSaving(subject, file);
        kills += isBeingReplaced(file) ? 1 : 0;
        try (Specimen loaded = like.load(file)) {
          assertThat(loaded.size()).isEqualTo(ENTRIES);
          assertThat(LongStream.range(0, ENTRIES).allMatch(key -> loaded.get(key) == key)).isTrue();
        }
      }
    }
  }

  private static void killWhileSaving(Subject subject, Path file)
      throws IOException, InterruptedException {
    Process saver =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "--class-path=" + Java.classPath(),
                Saver.class.getName(),
                subject.name(),
                file.toString())
            .start();
    try {
      eventually(() -> assertThat(isBeingReplaced(file)).isTrue());
    } finally {
      saver.destroyForcibly().waitFor();
    }
  }

  private static boolean isBeingReplaced(Path file) {
    File directory = file.getParent().toFile();
    return Files.exists(file)
        && directory.listFiles(other -> other.getName().endsWith(".tmp") && other.length() > 0)
                .length
            > 0;
  }

  static final class Saver {
    private Saver() {}

    /** Takes a subject and a file, and saves until it is killed or its parent has ended. */
    static void main(String[] arguments) throws IOException {
      ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
      try (Specimen map = Subject.valueOf(arguments[0]).open(Setup.DEFAULT)) {
        fill(map, 0, ENTRIES);
        while (parent.isAlive()) {
          map.save(Path.of(arguments[1]));
        }
      }
    }
  }
}
