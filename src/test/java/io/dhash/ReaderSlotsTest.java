package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Seat;
import io.dhash.internal.memory.Memory;
import io.dhash.testing.Actor;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** How readers of a shared file take seats in its roster, and how the seats come free again. */
class ReaderSlotsTest extends SharedFixture {
  /** Copies a large value over and over, so that it is nearly always in the middle of a lookup. */
  static final class BusyReader {
    public static void main(String[] args) throws IOException {
      try (BytesMapReader reader = BytesMapReader.attach(Path.of(args[0]))) {
        System.out.println(reader.get(new byte[0]).length);
        while (reader.get(new byte[0]) != null) {
          Thread.onSpinWait();
        }
      }
    }
  }

  @Test
  void aJvmThatIsKilledInALookupStopsHoldingMemory() {
    BytesMap map = keep(BytesMap.builder().maxBytes(64 * MIB).sharedFile(file).build());
    map.put(new byte[0], new byte[1 << 20]);
    long seat = firstSeat(map.calls.access.engine);
    do {
      Child reader = keep(new Child(Jvm.command(BusyReader.class.getName(), file.toString())));
      assertThat(reader.readLine()).isEqualTo("1048576");
      eventually(() -> assertThat(Memory.loadVolatile(seat, Seat.EPOCH)).isNotZero());
      reader.kill();
    } while (Memory.loadVolatile(seat, Seat.EPOCH) == 0);
    map.remove(new byte[0]);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @Test
  void aDeadReaderIsFoundThoughItsProcessIdLivesOn() {
    LongMap map = Pinned.fill(keep(longsInFile().build()));
    Child reader = keep(new Child(List.of(CTools.build("check-cc"), file.toString())));
    assertThat(reader.readLine()).isEqualTo("ready");
    long seat = firstSeat(map.engine);
    reader.kill();
    assertThat(Memory.loadVolatile(seat, Seat.EPOCH)).isNotZero();
    assertThat(Memory.casVolatile(seat, Seat.PID, reader.pid(), ProcessHandle.current().pid()))
        .isTrue();
    retireSome(map);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @Test
  void seatsRunOutAndComeBack() throws IOException {
    Pinned.fill(keep(longsInFile().build()));
    LongMapReader java = keep(LongMapReader.attach(file));
    CLibrary c = keep(CLibrary.attach(file));
    for (int i = 2; i < Roster.MAX_SEATS; i++) {
      assertThat(CLibrary.tell("register", c.map, c.newStructure())).isEqualTo("success");
    }
    assertThat(CLibrary.tell("register", c.map, c.newStructure())).contains("no seat");
    assertThatIOException()
        .isThrownBy(() -> LongMapReader.attach(file))
        .withMessageContaining("510 readers");
    // Its threads now share one seat.
    Actor.inParallel(4, id -> assertThat(java.get(Pinned.key(id))).isEqualTo(Pinned.value(id, 0)));
    java.close();
    CLibrary.attach(file).close();
    LongMapReader.attach(file).close();
  }

  @Test
  void aJavaReadersCloseEndsLookupsThatRaceIt() throws IOException {
    LongMap map = Pinned.fill(keep(longsInFile().build()));
    for (int round = 0; round < 20; round++) {
      LongMapReader reader = LongMapReader.attach(file);
      Phaser reading = new Phaser(3);
      Actor.inParallel(
          3,
          id -> {
            assertThat(reader.containsKey(Pinned.key(id))).isTrue();
            reading.arriveAndAwaitAdvance();
            if (id == 0) {
              reader.close();
            }
            assertThatIllegalStateException()
                .isThrownBy(() -> readForEver(reader))
                .withMessage("the reader is closed");
          });
      reader.close();
      assertThatIllegalStateException().isThrownBy(reader::isOwnerAlive);
      assertThatIllegalStateException().isThrownBy(reader::missingValue);
    }
    retireSome(map);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  private static void readForEver(LongMapReader reader) {
    while (reader.get(Pinned.key(1)) == Pinned.value(1, 0)) {
      Thread.onSpinWait();
    }
  }

  @Test
  void aJavaReadersLookupAllocatesNothing() throws IOException {
    Pinned.fill(keep(longsInFile().build()));
    LongMapReader reader = keep(LongMapReader.attach(file));
    Runnable lookUps =
        () -> {
          for (int index = 0; index < 2 * Pinned.KEYS; index++) {
            reader.get(Pinned.key(index));
          }
        };
    LongStream rounds = LongStream.generate(() -> HeapAllocationTest.allocatedBy(lookUps));
    assertThat(rounds.limit(5).toArray()).as("bytes in each round").contains(0);
  }

  @Test
  void aJavaReaderRefusesBadArguments() throws IOException {
    keep(BytesMap.builder().sharedFile(file).build());
    assertThatIOException()
        .isThrownBy(() -> LongMapReader.attach(file))
        .withMessageContaining("holds a BytesMap");
    assertThatIllegalArgumentException().isThrownBy(() -> BytesMapReader.attach(null));
    BytesMapReader reader = keep(BytesMapReader.attach(file));
    assertThatIllegalArgumentException().isThrownBy(() -> reader.get(null));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reader.get(new byte[BytesMap.MAX_KEY_BYTES + 1]));
  }

  @Test
  void whatAReaderWritesToTheRosterCannotCrashTheOwner() {
    LongMap map = keep(longsInFile().build());
    long roster = firstSeat(map.engine) - Roster.SEATS;
    for (long garbage : new long[] {Long.MAX_VALUE, -5, 1L << 40}) {
      for (int at = Roster.LAST_TICKET; at < Roster.BYTES; at += Long.BYTES) {
        Memory.storeRelease(roster, at, garbage);
      }
      retireSome(map);
      map.rebuild();
      assertThat(map.size()).isZero();
    }
  }

  private static long firstSeat(LongEngine engine) {
    long base = engine.allocator().region().base();
    return base + Memory.loadVolatile(base, Header.ROSTER) + Roster.SEATS;
  }
}
