package io.dhash;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.testing.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

/** Gives a test of shared maps a folder in memory, and closes what it opens. */
abstract class SharedFixture {
  static final long MIB = 1 << 20;

  @AutoClose final Warnings warnings = new Warnings();

  @TempDir(factory = InMemory.class)
  Path folder;

  Path file;
  Path secondFile;
  Path thirdFile;

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  @BeforeEach
  final void nameFiles() {
    assumeTrue(OS.LINUX.isCurrentOs(), "sharing a map needs Linux");
    file = folder.resolve("map");
    secondFile = folder.resolve("second");
    thirdFile = folder.resolve("third");
  }

  @AfterEach
  final void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  final <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  final LongMap.Builder longsInFile() {
    return LongMap.builder().maxBytes(64 * MIB).sharedFile(file);
  }

  /** Adds and removes keys, so that memory waits for the readers. */
  static void retireSome(LongMap map) {
    MapFixture.fill(map, 1, 1000);
    MapFixture.drain(map, 1, 1000);
  }

  static final class InMemory implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      Path memory = Path.of("/dev/shm");
      return Files.isWritable(memory)
          ? Files.createTempDirectory(memory, "dhash")
          : Files.createTempDirectory("dhash");
    }
  }
}
