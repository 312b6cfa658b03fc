package io.dhash.internal.memory;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds how much memory the machine has, or the container if that has less. On Linux it reads the
 * kernel's files, so the answer does not depend on the modules of the runtime. Elsewhere it asks
 * {@code jdk.management}, if that is there.
 */
final class MachineMemory {
  /** Stands for an unknown amount and for no limit. Any real amount is smaller. */
  static final long UNLIMITED = Long.MAX_VALUE;

  /** In {@code mountinfo}, a space or a backslash in a path is written as three octal digits. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\(040|134)");

  private final Path root;

  /** Looks for {@code /proc} and the mounted cgroups under {@code root}. */
  MachineMemory(Path root) {
    this.root = root;
  }

  long bytes() {
    long physical = physicalBytes();
    if (physical == UNLIMITED && OptionalModules.isReadable("jdk.management")) {
      return Management.bytes();
    }
    return Math.min(physical, cgroupLimit());
  }

  private long physicalBytes() {
    long bytes = KernelFiles.bytesAfter("MemTotal:", read("proc/meminfo"));
    return bytes == 0 ? UNLIMITED : bytes;
  }

  /** Each line is "id:controllers:group". The line of cgroup v2 names no controllers. */
  private long cgroupLimit() {
    long limit = UNLIMITED;
    for (String line : read("proc/self/cgroup").lines().toList()) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3 && fields[1].isEmpty()) {
        limit = Math.min(limit, limitOf(fields[2], "cgroup2", "memory.max"));
      } else if (fields.length == 3 && List.of(fields[1].split(",", -1)).contains("memory")) {
        limit = Math.min(limit, limitOf(fields[2], "cgroup", "memory.limit_in_bytes"));
      }
    }
    return limit;
  }

  /**
   * A line of {@code mountinfo} has, as its fourth and fifth fields, the group that is mounted and
   * where. In a container that is often the container's own group, and not the top one. Mounts of
   * other controllers need no filter, since they have no file of this name.
   */
  private long limitOf(String group, String fileSystem, String fileName) {
    long limit = UNLIMITED;
    for (String line : read("proc/self/mountinfo").lines().toList()) {
      String[] fields = line.split(" ", -1);
      if (fields.length > 4 && line.contains(" - " + fileSystem + " ")) {
        try {
          Path mounted = Path.of(unescaped(fields[3]));
          Path mountPoint = Path.of(root.toString(), unescaped(fields[4]));
          if (Path.of(group).startsWith(mounted)) {
            limit =
                Math.min(
                    limit, leastOnPath(mountPoint, mounted.relativize(Path.of(group)), fileName));
          }
        } catch (InvalidPathException unspellable) {
          // The locale of this JVM has no such name, so the limit cannot be read.
        }
      }
    }
    return limit;
  }

  /** The limits of a group's ancestors bind it too. */
  private static long leastOnPath(Path top, Path below, String fileName) {
    Path directory = top;
    long limit = limitIn(directory.resolve(fileName));
    for (Path name : below) {
      directory = directory.resolve(name);
      limit = Math.min(limit, limitIn(directory.resolve(fileName)));
    }
    return limit;
  }

  /** A group without a limit has no such file, or the word "max" in it. */
  private static long limitIn(Path file) {
    long limit = KernelFiles.readNumber(file.toFile());
    return limit == KernelFiles.ABSENT ? UNLIMITED : limit;
  }

  private static String unescaped(String path) {
    return ESCAPE.matcher(path).replaceAll(code -> code.group(1).equals("040") ? " " : "\\\\");
  }

  private String read(String name) {
    return KernelFiles.read(root.resolve(name).toFile());
  }

  /** A class of its own, so that a runtime without {@code jdk.management} never loads it. */
  private static final class Management {
    static long bytes() {
      return ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
              && system.getTotalMemorySize() > 0
          ? system.getTotalMemorySize()
          : UNLIMITED;
    }
  }
}
