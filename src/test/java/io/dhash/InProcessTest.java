package io.dhash;

import static io.dhash.BytesFixture.utf8;
import static io.dhash.CLibrary.tell;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.internal.layout.Layout.Anchor;
import io.dhash.internal.memory.Memory;
import io.dhash.testing.Actor;
import io.dhash.testing.ThisProcess;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;

/** C code that has a map's address. */
class InProcessTest extends SharedFixture {
  private static final String OK = "success";
  private static final String ABSENT = "the key is absent";
  private static final String CONFLICT = "the key does not have the expected value";
  private static final String CLOSED = "the owner has closed the map";

  @Test
  void itWritesLongs() {
    LongMap map = keep(LongMap.builder().missingValue(-1).build());
    assertThat(map.nativeAddress()).isEqualTo(map.nativeAddress());
    long reader = keep(CLibrary.attach(map.nativeAddress())).reader;
    assertThat(tell("put", reader, 1, 10)).isEqualTo(OK);
    assertThat(tell("put_if_absent", reader, 1, 11)).isEqualTo(CONFLICT);
    assertThat(tell("put_if_absent", reader, 2, 20)).isEqualTo(OK);
    assertThat(tell("replace", reader, 2, 21, 22)).isEqualTo(CONFLICT);
    assertThat(tell("replace", reader, 2, 20, 23)).isEqualTo(OK);
    assertThat(map.get(1)).isEqualTo(10);
    assertThat(map.get(2)).isEqualTo(23);
    assertThat(tell("remove", reader, 1)).isEqualTo(OK);
    assertThat(tell("remove", reader, 1)).isEqualTo(ABSENT);
    assertThat(tell("put", reader, 2, -1)).contains("missing value");
    assertThat(tell("replace", reader, 2, 23, -1)).contains("missing value");
    assertThat(tell("put_bytes", reader, 0, 0, 0, 0)).contains("other kind");
    assertThat(tell("get_bytes", reader, 0, 0, 0, 0, 0)).contains("other kind");
    assertThat(map.size()).isOne();
  }

  @Test
  void itWritesBytes() {
    BytesMap map = keep(BytesMap.builder().build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    long text = c.pointerTo(utf8("a value"));
    assertThat(tell("put_bytes", c.reader, text, 1, text, 7)).isEqualTo(OK);
    assertThat(tell("put_bytes", c.reader, 0, 0, 0, 0)).isEqualTo(OK);
    assertThat(map.get(utf8("a"))).isEqualTo(utf8("a value"));
    assertThat(map.get(new byte[0])).isEmpty();
    assertThat(tell("remove_bytes", c.reader, text, 1)).isEqualTo(OK);
    assertThat(tell("remove_bytes", c.reader, text, 1)).isEqualTo(ABSENT);
    assertThat(tell("put_bytes", c.reader, 0, 1, text, 7)).contains("an argument");
    assertThat(tell("put_bytes", c.reader, text, 1, text, 1L << 32)).contains("an argument");
    assertThat(tell("remove_bytes", c.reader, text, -1)).contains("an argument");
    assertThat(tell("get_bytes", c.reader, 0, 1, 0, 0, text)).contains("an argument");
    assertThat(tell("put", c.reader, 1, 1)).contains("other kind");
    assertThat(c.get(new byte[0])).isEmpty();
    assertThatIllegalStateException()
        .isThrownBy(() -> c.get(1))
        .withMessageContaining("other kind");
  }

  @Test
  void aThreadOfItsOwnMayWrite() {
    LongMap map = keep(longsInFile().build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(CLibrary.call("put_on_new_thread", c.map, 1, 10)).isEqualTo(10);
    CLibrary byFile = keep(CLibrary.attach(file));
    assertThat(byFile.get(1)).isEqualTo(10);
    assertThat(tell("put", byFile.reader, 1, 11)).isEqualTo("only the owner's process can write");
  }

  @Test
  void aFullMapIsACodeAndAWriteDoesNotWaitForItsOwnReader() {
    LongMap map = keep(LongMap.builder().maxBytes(256 << 10).build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    long key = 0;
    while (tell("put", c.reader, key, 1).equals(OK)) {
      key++;
    }
    assertThat(key).as("sharing takes nothing from what fits").isEqualTo(map.engine.capacity());
    assertThat(tell("put", c.reader, key, 1)).isEqualTo("the map is full");
    assertThat(c.getOnline(0)).isOne();
    map.remove(0);
    assertThat(tell("put", c.reader, key, 1)).isEqualTo(OK);
  }

  @Test
  void anErrorInJavaIsACode() {
    LongMap map = keep(LongMap.builder().build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    map.rebuild(
        0,
        (_, _) -> {
          throw new AssertionError("from the hash");
        },
        1);
    assertThat(tell("put", c.reader, 1, 1)).contains("exception in Java");
    assertThat(warnings.messages()).anyMatch(message -> message.contains("from the hash"));
  }

  @Test
  void aReaderThatStaysOnlineHoldsMemoryAndIsNamed() {
    LongMap map = Pinned.fill(keep(LongMap.builder().build()));
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(c.getOnline(0)).isZero();
    retireSome(map);
    String name = "an attached reader in process " + ProcessHandle.current().pid();
    eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly(name));
    eventually(
        () -> {
          assertThat(c.getOnline(0)).isZero();
          assertThat(map.stats().pendingBytes()).isZero();
        });
  }

  @Test
  void theMemoryOfAClosedMapGoesWithTheLastDetach() throws IOException {
    LongMap map = Pinned.fill(longsInFile().build());
    long address = map.nativeAddress();
    CLibrary c = CLibrary.attach(address);
    assertThat(c.getOnline(0)).isZero();
    map.close();
    assertThat(Files.readString(Path.of("/proc/self/maps"))).contains(file.toString());
    assertThatIllegalStateException().isThrownBy(() -> c.get(0)).withMessage(CLOSED);
    assertThat(tell("put", c.reader, 1, 1)).isEqualTo(CLOSED);
    assertThatIllegalStateException()
        .isThrownBy(() -> CLibrary.attach(address))
        .withMessage(CLOSED);
    assertThat(tell("detach", c.map)).isEqualTo("readers are still registered");
    c.close();
    assertThat(Files.readString(Path.of("/proc/self/maps"))).doesNotContain(file.toString());
    assertThatIllegalStateException()
        .isThrownBy(() -> CLibrary.attach(address))
        .withMessage(CLOSED);
    assertThatIllegalStateException().isThrownBy(map::nativeAddress);
  }

  @Test
  @SuppressWarnings("ReachabilityFenceUsage") // After a failed assertion, the range may go.
  void theLastDetachLeavesAPrivateMapReadableButWithoutItsPages() {
    LongMap map = Pinned.fill(LongMap.builder().build());
    long address = map.nativeAddress();
    long header = Memory.loadVolatile(address, Anchor.REGION);
    CLibrary c = CLibrary.attach(address);
    map.close();
    assertThat(ThisProcess.permissionsAt(header)).isEqualTo("rw-p");
    try (LongMap next = LongMap.builder().build()) {
      assertThat(Memory.loadVolatile(next.nativeAddress(), Anchor.REGION)).isNotEqualTo(header);
    }
    assertThatIllegalStateException().isThrownBy(() -> c.get(0)).withMessage(CLOSED);
    assertThatIllegalStateException()
        .isThrownBy(() -> CLibrary.attach(address))
        .withMessage(CLOSED);
    c.close();
    eventually(() -> assertThat(ThisProcess.permissionsAt(header)).isEqualTo("r--p"));
    assertThat(Memory.loadVolatile(header, 0)).isZero();
    assertThat(Memory.loadVolatile(address, Anchor.USERS)).isZero();
    Reference.reachabilityFence(map);
  }

  @Test
  void attachesAndWritesMayRaceAClose() {
    for (int round = 0; round < 100; round++) {
      LongMap map = LongMap.builder().maxBytes(MIB).build();
      long address = map.nativeAddress();
      CLibrary.attach(address).close();
      Phaser start = new Phaser(3);
      Actor.inParallel(
          3,
          id -> {
            start.arriveAndAwaitAdvance();
            if (id == 0) {
              map.close();
            }
            assertThatIllegalStateException()
                .isThrownBy(() -> attachForEver(address))
                .withMessage(CLOSED);
          });
      eventually(() -> assertThat(Memory.loadVolatile(address, Anchor.USERS)).isZero());
    }
  }

  private static void attachForEver(long address) {
    while (true) {
      try (CLibrary c = CLibrary.attach(address)) {
        assertThat(tell("put", c.reader, 1, 10)).isIn(OK, CLOSED);
        assertThat(c.get(1)).isEqualTo(10);
      }
    }
  }

  @Test
  void misuseIsAnError() {
    CLibrary c = CLibrary.attach(keep(LongMap.builder().build()).nativeAddress());
    c.close();
    assertThatIllegalStateException().isThrownBy(() -> c.get(1)).withMessageContaining("argument");
    assertThat(tell("put", c.reader, 1, 1)).contains("an argument");
    assertThat(tell("detach", c.map)).contains("an argument");
    assertThat(tell("register", c.map, c.reader)).contains("an argument");
    assertThat(tell("attach", c.map, 0)).contains("an argument");
    assertThat(tell("attach_file", c.map, 0)).contains("an argument");
    assertThat(tell("attach", c.map, c.newStructure())).contains("nor the address of one");
  }
}
