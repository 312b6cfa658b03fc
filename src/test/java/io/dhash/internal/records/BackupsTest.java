package io.dhash.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.testing.Actor;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BackupsTest {
  @AutoClose private final Region region = Region.open(1 << 20);

  private final Backups backups =
      new Backups(region, region.allocate(RecordHeader.END), Backup.MAX_RECORD_BYTES);

  /** Gives a backup back as a removal does, under the state of one more write through it. */
  private void writeAndGiveBack(long backup) {
    long version = States.nextVersion(Memory.loadPlain(backup, Backup.VERSION));
    Memory.storePlain(backup, Backup.VERSION, version);
    backups.giveBack(States.inBackup(version));
  }

  @Test
  void everyBackupThatIsGivenBackIsTakenBeforeANewOne() {
    long[] first = LongStream.generate(backups::take).limit(20).toArray();
    assertThat(first).doesNotHaveDuplicates();
    LongStream.of(first).forEach(this::writeAndGiveBack);

    assertThat(LongStream.generate(backups::take).limit(20).toArray())
        .containsExactlyInAnyOrder(first);
    assertThat(first).doesNotContain(backups.take());
  }

  @Test
  void givingBackAndTakingAllocateNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    LongSupplier round =
        () -> {
          long before = threads.getCurrentThreadAllocatedBytes();
          for (int i = 0; i < 1000; i++) {
            writeAndGiveBack(backups.take());
          }
          return threads.getCurrentThreadAllocatedBytes() - before;
        };
    assertThat(LongStream.generate(round).limit(5).toArray()).contains(0);
  }

  @Test
  void racingThreadsNeitherShareNorLoseABackup() {
    int threads = 4;
    Map<Long, AtomicBoolean> isHeld = new ConcurrentHashMap<>();
    Actor.inParallel(
        threads,
        _ -> {
          for (int round = 0; round < 50_000; round++) {
            long[] held = {backups.take(), backups.take()};
            for (long backup : held) {
              assertThat(isHeld.computeIfAbsent(backup, _ -> new AtomicBoolean()).getAndSet(true))
                  .isFalse();
              Memory.storePlain(backup, Backup.RECORD, -1);
            }
            for (long backup : held) {
              isHeld.get(backup).set(false);
              writeAndGiveBack(backup);
            }
          }
        });
    assertThat(isHeld).hasSizeBetween(2, 2 * threads);
  }
}
