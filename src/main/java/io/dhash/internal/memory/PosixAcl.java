package io.dhash.internal.memory;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;

/**
 * A file's POSIX access control list (ACL), which the JDK can neither read nor write.
 *
 * <p>Every list has entries for the owner, the group and the others. A plain file has just these,
 * as its mode. An extended list also names users and groups, and has a mask that limits them and
 * the file's group. The mode then shows the mask in place of the group's rights. A process gets the
 * rights of the first class that it is in: owner, named user, any group, others. So an entry can
 * deny what a later class has.
 *
 * <p>A file on NFSv4 has an {@link Nfs4Acl} instead. If that names users or groups, no POSIX list
 * can stand for it, so reading and writing fail and the caller leaves the file to its owner.
 */
public final class PosixAcl {
  /** Linux shows a list as this attribute: a version, then a tag, rights and an id per entry. */
  private static final String ATTRIBUTE = "system.posix_acl_access";

  private static final int VERSION = 2;
  private static final int ENTRY_BYTES = 8;

  /** The kernel's limit for the value of an extended attribute. */
  private static final int MAX_BYTES = 65_536;

  // The tags of linux/posix_acl.h. Named users and groups are copied without being told apart.
  private static final int OWNER = 0x01;
  private static final int GROUP = 0x04;
  private static final int MASK = 0x10;
  private static final int OTHERS = 0x20;
  private static final int NO_ID = -1;

  /** Read, write and execute. */
  private static final int ALL_RIGHTS = 7;

  private static final int ENODATA = 61;
  private static final int EOPNOTSUPP = 95;

  private record Entry(int tag, int rights, int id) {}

  private final List<Entry> entries;

  private PosixAcl(List<Entry> entries) {
    this.entries = entries;
  }

  /** Returns the list of a file that has these permissions, or nothing if it cannot be read. */
  public static Optional<PosixAcl> read(Path file, Set<PosixFilePermission> permissions) {
    if (!PathName.isUsable(file)) {
      return Optional.empty();
    }
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocate(MAX_BYTES);
      long length = call(Libc.LGETXATTR, file, ATTRIBUTE, value);
      if (isAbsent(length)) {
        return mayHaveNfs4Entries(file) ? Optional.empty() : Optional.of(plain(permissions));
      }
      return length < 0 ? Optional.empty() : decode(value.asSlice(0, length).toArray(JAVA_BYTE));
    }
  }

  /**
   * Replaces the named entries of a file, and returns whether that worked. A plain list only
   * removes them, and leaves the mode for the caller to set to {@link #permissions}.
   */
  public boolean writeTo(Path file) {
    if (!isExtended()) {
      long result = call(Libc.LREMOVEXATTR, file, ATTRIBUTE, MemorySegment.NULL);
      return (result == 0 || isAbsent(result)) && !mayHaveNfs4Entries(file);
    }
    try (Arena arena = Arena.ofConfined()) {
      return call(Libc.LSETXATTR, file, ATTRIBUTE, arena.allocateFrom(JAVA_BYTE, encode())) == 0;
    }
  }

  /** The mode of a file that has this list. */
  public Set<PosixFilePermission> permissions() {
    int mode = rightsOf(OWNER) << 6 | rightsOf(isExtended() ? MASK : GROUP) << 3 | rightsOf(OTHERS);
    Set<PosixFilePermission> permissions = EnumSet.allOf(PosixFilePermission.class);
    permissions.removeIf(permission -> (mode & bitOf(permission)) == 0);
    return permissions;
  }

  /**
   * The list for a copy of the file that belongs to another group. That group gets nothing. The
   * members of the old one now count as others, so the others keep only what those members had.
   */
  public PosixAcl forAnotherGroup() {
    int ofOldGroup = rightsOf(GROUP) & rightsOf(MASK);
    return limited(
        entry ->
            switch (entry.tag) {
              case GROUP -> 0;
              case OTHERS -> ofOldGroup;
              default -> ALL_RIGHTS;
            });
  }

  /**
   * The list for a copy that has another owner. The old one may now be in any class, so no class
   * keeps more than the owner had. The mask stays: Linux ignores a list whose mask is empty, and
   * would give a denied user the rights of the others.
   */
  public PosixAcl forAnotherOwner() {
    int ofOldOwner = rightsOf(OWNER);
    return limited(entry -> entry.tag == MASK ? ALL_RIGHTS : ofOldOwner);
  }

  private PosixAcl limited(ToIntFunction<Entry> limit) {
    return new PosixAcl(
        entries.stream()
            .map(entry -> new Entry(entry.tag, entry.rights & limit.applyAsInt(entry), entry.id))
            .toList());
  }

  private boolean isExtended() {
    return entries.stream().anyMatch(entry -> entry.tag == MASK);
  }

  /** Only the mask can be missing, and then it limits nothing. */
  private int rightsOf(int tag) {
    return entries.stream()
        .filter(entry -> entry.tag == tag)
        .mapToInt(Entry::rights)
        .findFirst()
        .orElse(ALL_RIGHTS);
  }

  private static PosixAcl plain(Set<PosixFilePermission> permissions) {
    int mode = permissions.stream().mapToInt(PosixAcl::bitOf).sum();
    return new PosixAcl(
        List.of(
            new Entry(OWNER, mode >> 6, NO_ID),
            new Entry(GROUP, (mode >> 3) & ALL_RIGHTS, NO_ID),
            new Entry(OTHERS, mode & ALL_RIGHTS, NO_ID)));
  }

  @SuppressWarnings("EnumOrdinal") // The constants are declared in the order of the mode's bits.
  private static int bitOf(PosixFilePermission permission) {
    return 0400 >> permission.ordinal();
  }

  private static Optional<PosixAcl> decode(byte[] value) {
    ByteBuffer bytes = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
    if (value.length < Integer.BYTES + 3 * ENTRY_BYTES || bytes.getInt() != VERSION) {
      return Optional.empty();
    }
    List<Entry> entries = new ArrayList<>();
    while (bytes.remaining() >= ENTRY_BYTES) {
      entries.add(new Entry(bytes.getShort(), bytes.getShort(), bytes.getInt()));
    }
    return Optional.of(new PosixAcl(entries));
  }

  private byte[] encode() {
    ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES + entries.size() * ENTRY_BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN).putInt(VERSION);
    for (Entry entry : entries) {
      bytes.putShort((short) entry.tag).putShort((short) entry.rights).putInt(entry.id);
    }
    return bytes.array();
  }

  /** Whether the file has an NFSv4 list that names users or groups, or that cannot be read. */
  private static boolean mayHaveNfs4Entries(Path file) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocate(MAX_BYTES);
      long length = call(Libc.LGETXATTR, file, Nfs4Acl.ATTRIBUTE, value);
      return length < 0
          ? !isAbsent(length)
          : !Nfs4Acl.isCoveredByMode(value.asSlice(0, length).toArray(JAVA_BYTE));
    }
  }

  /** Whether a call has found that the file, or its whole file system, has no extended list. */
  private static boolean isAbsent(long result) {
    return result == -ENODATA || result == -EOPNOTSUPP;
  }

  private static long call(Libc function, Path file, String attribute, MemorySegment value) {
    try (Arena arena = Arena.ofConfined()) {
      long name = arena.allocateFrom(attribute).address();
      return function.call(PathName.allocate(arena, file), name, value.address(), value.byteSize());
    }
  }
}
