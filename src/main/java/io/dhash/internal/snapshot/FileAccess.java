package io.dhash.internal.snapshot;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import io.dhash.internal.memory.PosixAcl;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Gives a new file the access rights of the one that it replaces. The new file starts private, and
 * no step opens it to anyone whom the old file kept out. So it is no error if the system refuses a
 * step: the new file just grants less access than the old one.
 */
final class FileAccess {
  private FileAccess() {}

  /**
   * Creates a file that only its owner can open. The mode also disables the entries that come from
   * a directory's default ACL, since it empties their mask.
   */
  static FileChannel createPrivate(Path file) throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(file, Set.of(CREATE_NEW, WRITE), closedToOthers(file));
    } catch (UnsupportedOperationException noInitialAttributes) {
      // Such a file system gets its ACL below, while the file is still empty.
      channel = FileChannel.open(file, CREATE_NEW, WRITE);
    }
    if (supports(file, "acl")) {
      attempt(() -> admitOwnerAlone(aclOf(file)));
    }
    return channel;
  }

  /**
   * The attribute that creates a file closed to others. An ACL starts empty, since the owner is
   * known only once the file exists.
   */
  private static FileAttribute<?> closedToOthers(Path file) {
    return supports(file, "posix")
        ? PosixFilePermissions.asFileAttribute(Set.of(OWNER_READ, OWNER_WRITE))
        : new InitialAcl("acl:acl", List.of());
  }

  private record InitialAcl(String name, List<AclEntry> value)
      implements FileAttribute<List<AclEntry>> {}

  private static void admitOwnerAlone(AclFileAttributeView view) throws IOException {
    AclEntry.Builder entry = AclEntry.newBuilder().setType(AclEntryType.ALLOW);
    entry.setPrincipal(view.getOwner()).setPermissions(AclEntryPermission.values());
    view.setAcl(List.of(entry.build()));
  }

  static void copy(Path old, Path replacement) {
    if (supports(old, "posix")) {
      attempt(() -> copyPosix(old, replacement));
    }
    if (supports(old, "acl")) {
      attempt(() -> aclOf(replacement).setAcl(aclOf(old).getAcl()));
      attempt(() -> aclOf(replacement).setOwner(aclOf(old).getOwner()));
    }
  }

  /**
   * Copies the group, the permissions and the owner. The owner changes after the permissions, since
   * a process that may give a file away may be unable to change it afterwards. The group and the
   * owner are read back, since some file systems ignore a change without an error.
   */
  private static void copyPosix(Path old, Path replacement) throws IOException {
    PosixFileAttributes before = posixOf(old).readAttributes();
    Optional<PosixAcl> acl = PosixAcl.read(old, before.permissions());
    PosixFileAttributeView view = posixOf(replacement);

    attempt(() -> view.setGroup(before.group()));
    if (!view.readAttributes().group().equals(before.group())) {
      acl = acl.map(PosixAcl::forAnotherGroup);
    }
    if (!view.getOwner().equals(before.owner())) {
      grant(replacement, acl.map(PosixAcl::forAnotherOwner), before);
      attempt(() -> view.setOwner(before.owner()));
    }
    if (view.getOwner().equals(before.owner())) {
      grant(replacement, acl, before);
    }
  }

  /**
   * Writes the ACL and then the mode, in that order because setting the mode would enable entries
   * inherited from the directory. If the ACL cannot be copied, only the owner gets rights: the ACL
   * may have denied someone what the mode grants to the group or to others.
   */
  private static void grant(Path file, Optional<PosixAcl> acl, PosixFileAttributes before) {
    Set<PosixFilePermission> ofOwner = new HashSet<>(before.permissions());
    ofOwner.retainAll(Set.of(OWNER_READ, OWNER_WRITE, OWNER_EXECUTE));
    boolean written = acl.isPresent() && acl.get().writeTo(file);
    attempt(() -> posixOf(file).setPermissions(written ? acl.get().permissions() : ofOwner));
  }

  private static PosixFileAttributeView posixOf(Path file) {
    return Files.getFileAttributeView(file, PosixFileAttributeView.class, NOFOLLOW_LINKS);
  }

  private static AclFileAttributeView aclOf(Path file) {
    return Files.getFileAttributeView(file, AclFileAttributeView.class, NOFOLLOW_LINKS);
  }

  private static boolean supports(Path file, String view) {
    return file.getFileSystem().supportedFileAttributeViews().contains(view);
  }

  private static void attempt(Step step) {
    try {
      step.run();
    } catch (IOException refused) {
      // Only root can give a file away, only a member can give it to a group, some file systems
      // have no permissions, and the old file may have been deleted.
    }
  }

  private interface Step {
    void run() throws IOException;
  }
}
