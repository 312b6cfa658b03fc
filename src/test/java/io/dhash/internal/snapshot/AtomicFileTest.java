package io.dhash.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import io.dhash.internal.memory.Directories;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who can open a replaced file, and what happens when its directory cannot be synced. */
@EnabledOnOs(OS.LINUX)
class AtomicFileTest {
  private static final byte[] CONTENT = {1, 2, 3};

  /** Without these capabilities, root is an ordinary user who can still read the class path. */
  private static final String ORDINARY = "-chown,-fowner,-dac_override,-dac_read_search";

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void createFile() throws IOException {
    file = Files.createFile(folder.resolve("a snapshot, 100%"));
  }

  @ParameterizedTest
  @CsvSource({
    "u::6 u:4001:4 g::0 m::4 o::0",
    "u::6 u:4001:0 g::4 g:4002:0 m::4 o::4",
    "u::6 g::4 o::0",
    "u::4 g::0 o::4"
  })
  void theAclIsCopiedAndTheDirectoryAddsNothing(String acl) throws IOException {
    Acls.set(file, "access", acl);
    Acls.set(folder, "default", "u::7 u:4009:7 g::7 m::7 o::7");
    replace(file);
    assertThat(Acls.of(file)).isEqualTo(acl);
  }

  @Test
  void theTemporaryFileIsPrivateAndALateChangeCounts() throws IOException {
    Acls.set(file, "access", "u::6 g::4 o::4");
    Acls.set(folder, "default", "u::7 u:4009:7 g::7 m::7 o::7");
    try (AtomicFile replacement = new AtomicFile(file)) {
      assertThat(Acls.of(temporaryBeside(file))).matches("u::6 .* m::0 o::0");
      Acls.set(file, "access", "u::6 g::4 o::0");
      replacement.commit();
    }
    assertThat(Acls.of(file)).isEqualTo("u::6 g::4 o::0");
  }

  @Test
  void aFirstFileGetsTheDefaultAcl() throws IOException {
    Acls.set(folder, "default", "u::6 u:4009:4 g::0 m::4 o::0");
    replace(folder.resolve("new"));
    assertThat(Acls.of(folder.resolve("new"))).isEqualTo("u::6 u:4009:4 g::0 m::4 o::0");
  }

  @ParameterizedTest
  @CsvSource({
    "0,    4000, u::6 g::4 o::4,               u::6 g::0 o::4",
    "0,    4000, u::6 g::0 o::4,               u::6 g::0 o::0",
    "0,    4000, u::6 u:4001:6 g::6 m::4 o::6, u::6 u:4001:6 g::0 m::4 o::4",
    "4001, 0,    u::4 g::6 o::6,               u::4 g::4 o::4",
    "4001, 0,    u::4 u:4002:2 g::2 m::2 o::4, u::4 u:4002:0 g::0 m::2 o::4"
  })
  void anOwnerOrGroupThatCannotBeKeptNarrowsTheRest(int uid, int gid, String before, String after)
      throws IOException {
    List<String> ordinary = without(ORDINARY);
    giveAway(uid, gid, before);
    assertThat(replaceUnder(ordinary)).containsExactly("replaced");
    assertThat(Files.readAttributes(file, "unix:uid,gid").values()).containsOnly(0);
    assertThat(Acls.of(file)).isEqualTo(after);
  }

  @ParameterizedTest
  @CsvSource({"-sys_admin, u::4 u:4002:6 g::0 m::6 o::0", "-fowner, u::4 u:4002:4 g::0 m::6 o::0"})
  void aProcessThatMayGiveFilesAwayKeepsOwnerAndGroup(String dropped, String after)
      throws IOException {
    List<String> prefix = without(dropped);
    giveAway(4001, 4000, "u::4 u:4002:6 g::0 m::6 o::0");
    assertThat(replaceUnder(prefix)).containsExactly("replaced");
    assertThat(Files.readAttributes(file, "unix:uid,gid").values()).containsOnly(4001, 4000);
    assertThat(Acls.of(file)).isEqualTo(after);
  }

  @ParameterizedTest
  @CsvSource({
    "lgetxattr,    u::6 u:4001:0 g::4 m::4 o::4",
    "lsetxattr,    u::6 u:4001:0 g::4 m::4 o::4",
    "lremovexattr, u::6 g::4 o::4"
  })
  void anAclThatCannotBeCarriedOverLeavesTheFileToItsOwner(String call, String acl)
      throws IOException {
    Acls.set(file, "access", acl);
    Acls.set(folder, "default", "u::7 u:4009:7 g::7 m::7 o::7");
    assertThat(replaceUnder(failing(call, "EIO"))).containsExactly("replaced");
    assertThat(mode(file)).isEqualTo("rw-------");
  }

  @Test
  void aFileSystemThatTheLinuxCallsCannotReachLeavesTheFileToItsOwner() throws IOException {
    try (FileSystem memory = inMemory("posix")) {
      Path other = Files.createFile(memory.getPath("/snapshot"));
      Files.setPosixFilePermissions(other, PosixFilePermissions.fromString("r--r--r--"));
      replace(other);
      assertThat(mode(other)).isEqualTo("r--------");
    }
  }

  @Test
  void theAclOfJavasOwnViewIsCopied() throws IOException {
    try (FileSystem memory = inMemory("acl")) {
      Path other = Files.createFile(memory.getPath("/snapshot"));
      UserPrincipal guest = memory.getUserPrincipalLookupService().lookupPrincipalByName("guest");
      AclEntry.Builder entry = AclEntry.newBuilder().setType(AclEntryType.DENY).setPrincipal(guest);
      List<AclEntry> acl = List.of(entry.setPermissions(AclEntryPermission.READ_DATA).build());
      Files.setAttribute(other, "acl:acl", acl);
      Files.setOwner(other, guest);
      try (AtomicFile replacement = new AtomicFile(other)) {
        var view = Files.getFileAttributeView(temporaryBeside(other), AclFileAttributeView.class);
        assertThat(view.getAcl()).extracting(AclEntry::principal).containsExactly(view.getOwner());
        replacement.commit();
      }
      assertThat(Files.getAttribute(other, "acl:acl")).isEqualTo(acl);
      assertThat(Files.getOwner(other)).isEqualTo(guest);
    }
  }

  @Test
  void aDirectoryThatCannotBeOpenedIsNoError() throws IOException {
    List<String> prefix = isRoot() ? without(ORDINARY) : List.of();
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("-wx------"));
    assertThat(replaceUnder(prefix)).containsExactly("replaced");
  }

  @ParameterizedTest
  @CsvSource({"EINVAL, replaced", "EIO, has the new snapshot", "ENOSPC, has the new snapshot"})
  void aRefusedSyncIsNoErrorButAFailedOneIs(String error, String outcome) throws IOException {
    List<String> prefix = new ArrayList<>(failing("fsync", error));
    prefix.add("--trace-path=" + folder);
    assertThat(replaceUnder(prefix)).singleElement().asString().contains(outcome);
  }

  @Test
  void anInterruptDoesNotStopTheSyncOfTheDirectory() throws IOException {
    Thread.currentThread().interrupt();
    try {
      Directories.sync(folder);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  private static void replace(Path file) throws IOException {
    try (AtomicFile replacement = new AtomicFile(file)) {
      replacement.write(ByteBuffer.wrap(CONTENT), 0);
      replacement.commit();
    }
  }

  /** Replaces the file in a JVM that the given command starts, and returns what that printed. */
  private List<String> replaceUnder(List<String> prefix) {
    List<String> command = new ArrayList<>(prefix);
    command.addAll(Jvm.command(Replacer.class.getName(), file.toString()));
    List<String> printed = run(command);
    assertThat(file).hasBinaryContent(CONTENT);
    return printed;
  }

  static final class Replacer {
    private Replacer() {}

    static void main(String[] arguments) {
      try {
        replace(Path.of(arguments[0]));
        System.out.println("replaced");
      } catch (IOException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  private List<String> without(String capabilities) throws IOException {
    assumeTrue(isRoot() && CTools.isInstalled("setpriv"), "this takes root and setpriv");
    return List.of(
        "setpriv", "--clear-groups", "--inh-caps=-all", "--bounding-set=" + capabilities);
  }

  private static List<String> failing(String call, String error) {
    assumeTrue(CTools.isInstalled("strace"), "there is no strace");
    String inject = "--inject=" + call + ":error=" + error;
    return List.of("strace", "-f", "--seccomp-bpf", "-o/dev/null", "--trace=" + call, inject);
  }

  private boolean isRoot() throws IOException {
    return Files.getAttribute(folder, "unix:uid").equals(0);
  }

  private void giveAway(int uid, int gid, String acl) throws IOException {
    Acls.set(file, "access", acl);
    Files.setAttribute(file, "unix:uid", uid);
    Files.setAttribute(file, "unix:gid", gid);
  }

  private static List<String> run(List<String> command) {
    try (Child child = new Child(command)) {
      return child.finish();
    }
  }

  private static String mode(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  private static Path temporaryBeside(Path file) throws IOException {
    try (Stream<Path> files = Files.list(file.getParent())) {
      return files.filter(path -> path.toString().endsWith(".tmp")).findAny().orElseThrow();
    }
  }

  private static FileSystem inMemory(String view) {
    return Jimfs.newFileSystem(
        Configuration.unix().toBuilder().setAttributeViews("basic", view).build());
  }
}
