package io.dhash.internal.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.LongMap;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.io.IOException;
import java.lang.foreign.Linker;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a JVM with a preloaded library that imitates an old C library, or an NFSv4 mount. */
class OtherSystemsTest {
  /** Hides statx. On "NFSv4", the file called "snapshot" has the list in $OLD, and others $NEW. */
  private static final String MOCK =
      """
      #define _GNU_SOURCE
      #include <dlfcn.h>
      #include <errno.h>
      #include <fcntl.h>
      #include <stdlib.h>
      #include <string.h>
      #include <unistd.h>

      static ssize_t nfs4_getxattr(const char *path, const char *name, void *value, size_t size) {
        if (strcmp(name, "system.nfs4_acl") != 0) {
          errno = EOPNOTSUPP;
          return -1;
        }
        int list = open(getenv(strcmp(basename(path), "snapshot") == 0 ? "OLD" : "NEW"), O_RDONLY);
        ssize_t length = read(list, value, size);
        close(list);
        return length;
      }

      void *dlsym(void *library, const char *name) {
        if (getenv("NO_STATX") && strcmp(name, "statx") == 0) return NULL;
        if (getenv("OLD") && strcmp(name, "lgetxattr") == 0) return nfs4_getxattr;
        void *(*real)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
        return real(library, name);
      }
      """;

  private static final byte[] MODE_ONLY = nfs4List("OWNER@", "GROUP@", "EVERYONE@");
  private static final byte[] NAMES_A_USER = nfs4List("OWNER@", "eve@example.org", "EVERYONE@");

  @TempDir Path folder;

  @Test
  void withoutStatxSnapshotsWorkAndSharedFilesAreRefused() throws IOException {
    run(WithoutStatx.class, "NO_STATX=1");
  }

  static final class WithoutStatx {
    public static void main(String[] files) throws IOException {
      Save.main(files);
      assertThat(Libc.STATX.call()).isEqualTo(-38); // ENOSYS
      Path shared = Path.of(files[0]).resolveSibling("shared");
      assertThatExceptionOfType(UnsupportedOperationException.class)
          .isThrownBy(LongMap.builder().sharedFile(shared)::build)
          .withMessageContaining("glibc 2.28");
      assertThat(shared).doesNotExist();
    }
  }

  @Test
  void onNfs4TheModeIsCopiedOnlyIfNeitherFileNamesAnyone() throws IOException {
    assertThat(modeAfterSave(MODE_ONLY, MODE_ONLY)).isEqualTo("rw-r--r--");
    assertThat(modeAfterSave(NAMES_A_USER, MODE_ONLY)).isEqualTo("rw-------");
    assertThat(modeAfterSave(MODE_ONLY, NAMES_A_USER)).isEqualTo("rw-------");
  }

  @Test
  void anNfs4ListThatIsCutShortIsNotTrusted() {
    assertThat(Nfs4Acl.isCoveredByMode(MODE_ONLY)).isTrue();
    for (int length = 0; length < MODE_ONLY.length; length++) {
      assertThat(Nfs4Acl.isCoveredByMode(Arrays.copyOf(MODE_ONLY, length))).isFalse();
    }
  }

  static final class Save {
    public static void main(String[] files) throws IOException {
      try (LongMap map = LongMap.builder().build()) {
        map.put(1, 10);
        map.save(Path.of(files[0]));
      }
      try (LongMap loaded = LongMap.builder().load(Path.of(files[0]))) {
        assertThat(loaded.get(1)).isEqualTo(10);
      }
    }
  }

  private String modeAfterSave(byte[] ofOldFile, byte[] ofNewFile) throws IOException {
    Path snapshot = Files.writeString(folder.resolve("snapshot"), "old");
    Files.setPosixFilePermissions(snapshot, fromString("rw-r--r--"));
    run(
        Save.class,
        "OLD=" + Files.write(folder.resolve("old.acl"), ofOldFile),
        "NEW=" + Files.write(folder.resolve("new.acl"), ofNewFile));
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(snapshot));
  }

  /** Each entry lets its subject read. */
  private static byte[] nfs4List(String... subjects) {
    ByteBuffer list = ByteBuffer.allocate(256).putInt(subjects.length);
    for (String subject : subjects) {
      list.putInt(0).putInt(0).putInt(1).putInt(subject.length());
      list.put(Arrays.copyOf(subject.getBytes(UTF_8), Math.ceilDiv(subject.length(), 4) * 4));
    }
    return Arrays.copyOf(list.array(), list.position());
  }

  private void run(Class<?> program, String... environment) throws IOException {
    assumeTrue(Linux.isPresent() && CTools.isInstalled("cc"), "this needs Linux and a C compiler");
    // That version of glibc is the first to export this function.
    assumeTrue(
        Linker.nativeLinker().defaultLookup().find("closefrom").isPresent(),
        "the mock needs glibc 2.34");
    Path source = Files.writeString(folder.resolve("mock.c"), MOCK);
    Path library = folder.resolve("libmock.so");
    finish(List.of("cc", "-shared", "-fPIC", "-o", library.toString(), source.toString()));

    List<String> command = new ArrayList<>(List.of("env", "LD_PRELOAD=" + library));
    command.addAll(List.of(environment));
    command.addAll(Jvm.command(program.getName(), folder.resolve("snapshot").toString()));
    finish(command);
  }

  private static void finish(List<String> command) {
    try (Child child = new Child(command)) {
      child.finish();
    }
  }
}
