package io.dhash.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MachineMemoryTest {
  @TempDir Path root;

  /**
   * The machine has 8,192,000 bytes. The two limits in each row are those of the mounted cgroup and
   * of "a/b".
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0::/a/b                 | /         | cgroup2 | max                 | 5000     | 5000
          0::/a/b                 | /         | cgroup2 | 4000                | 5000     | 4000
          0::/a/b                 | /         | cgroup2 | max                 | max      | 8192000
          0::/a/b                 | /         | cgroup2 | max                 | 99000000 | 8192000
          0::/                    | /         | cgroup2 | 6000                | 1        | 6000
          0::/pod:1/a/b           | /pod:1    | cgroup2 | max                 | 5000     | 5000
          0::/x\\x2dy/a/b         | /x\\134x2dy | cgroup2 | max               | 5000     | 5000
          0::/other               | /pod      | cgroup2 | 1                   | 1        | 8192000
          4:memory:/a/b           | /         | cgroup  | 9223372036854771712 | 5000     | 5000
          4:cpu,memory:/docker/id | /docker/id | cgroup | 7000                | 1        | 7000
          4:cpu:/a/b              | /         | cgroup  | 1                   | 1        | 8192000
          nonsense                | /         | cgroup  | 1                   | 1        | 8192000
          """)
  void theLeastOfTheMachineAndItsCgroups(
      String group, String mounted, String type, String top, String below, long expected)
      throws IOException {
    String limit = type.equals("cgroup2") ? "memory.max" : "memory.limit_in_bytes";
    write("proc/meminfo", "MemTotal:        8000 kB\nMemFree:          100 kB");
    write("proc/self/cgroup", "9:name=systemd:/\n" + group);
    write(
        "proc/self/mountinfo",
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n35 22 0:32 %s /my\\040groups rw shared:9 - %s none rw"
            .formatted(mounted, type));
    write("my groups/" + limit, top);
    write("my groups/a/b/" + limit, below);
    assertThat(new MachineMemory(root).bytes()).isEqualTo(expected);
  }

  @Test
  void anInterruptedThreadGetsTheAnswerToo() throws IOException {
    write("proc/meminfo", "MemTotal: 8 kB");
    Thread.currentThread().interrupt();
    long bytes = new MachineMemory(root).bytes();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(bytes).isEqualTo(8192);
  }

  /** The JDK may overlook the limit of an ancestor, so its figure is only an upper bound. */
  @Test
  void theJdkAnswersWhereProcIsMissingAndBoundsTheAnswerHere() {
    long ofJdk =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    assertThat(new MachineMemory(root).bytes()).isEqualTo(ofJdk);
    assertThat(new MachineMemory(Path.of("/")).bytes()).isBetween(Budget.MIN, ofJdk);
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text + "\n");
  }
}
