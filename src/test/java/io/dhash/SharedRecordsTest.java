package io.dhash;

import static io.dhash.CLibrary.call;
import static io.dhash.CLibrary.tell;
import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.dhash.internal.layout.Layout.Anchor;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.memory.FileSpec;
import io.dhash.internal.memory.Memory;
import io.dhash.testing.Actor;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What is special to the readers of a map of records. {@link SharedLookupTest} has the rest. */
class SharedRecordsTest extends SharedFixture {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final String OK = "success";
  private static final String NO_FIELD = "no field of that name";
  private static final MemoryLayout PRICE = JAVA_LONG.withName("price");
  private static final MemoryLayout SIZE = JAVA_LONG.withName("size");

  enum Side {
    BUY,
    SELL
  }

  record Everything(
      Side side, boolean z, byte b, short s, char c, int i, float f, long j, double d) {}

  @Test
  void onlyAMapOfRecordsHasVersion2() {
    assertVersion(keep(LongMap.builder().build()).nativeAddress(), 1);
    assertVersion(keep(BytesMap.builder().build()).nativeAddress(), 1);
    assertVersion(keep(RecordMap.builder(PRICE).build()).nativeAddress(), 2);
  }

  private static void assertVersion(long anchor, long version) {
    long header = Memory.loadVolatile(anchor, Anchor.REGION);
    assertThat(Memory.loadVolatile(anchor, Anchor.VERSION)).isEqualTo(version);
    assertThat(Memory.loadVolatile(header, Header.VERSION)).isEqualTo(version);
  }

  @Test
  void aJavaReaderOfAnotherKindIsRefused() {
    pinnedInFile();
    keep(LongMap.builder().maxBytes(MIB).sharedFile(secondFile).build());
    assertThatIOException()
        .isThrownBy(() -> LongMapReader.attach(file))
        .withMessageEndingWith("it holds a RecordMap");
    assertThatIOException()
        .isThrownBy(() -> BytesMapReader.attach(file))
        .withMessageEndingWith("it holds a RecordMap");
    assertThatIOException()
        .isThrownBy(() -> RecordMapReader.attach(secondFile, PRICE))
        .withMessageEndingWith("it holds a LongMap");
  }

  @Test
  void aJavaReaderOfAnotherLayoutIsToldWhichFieldDiffers() {
    keep(RecordMap.builder(structLayout(PRICE, SIZE)).maxBytes(MIB).sharedFile(file).build());
    assertRefused(structLayout(PRICE), "the extra field long size");
    assertRefused(structLayout(SIZE, PRICE), "long price at offset 0 in place of long size");
    assertRefused(structLayout(PRICE, JAVA_INT.withName("size")), "in place of int size");
    assertRefused(structLayout(PRICE, SIZE, MemoryLayout.paddingLayout(8)), "16 bytes");
    assertThatIllegalArgumentException().isThrownBy(() -> RecordMapReader.attach(file, null));
  }

  private void assertRefused(MemoryLayout layout, String difference) {
    assertThatIOException()
        .isThrownBy(() -> RecordMapReader.attach(file, layout))
        .withMessageContainingAll(file.toString(), "another layout", difference);
  }

  @Test
  void aJavaReaderChecksItsTarget() throws IOException {
    pinnedInFile();
    RecordMapReader reader = keep(RecordMapReader.attach(file, Pinned.RECORD));
    MemorySegment longer = Arena.ofAuto().allocate(40).fill((byte) -1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reader.get(0, longer.asSlice(2)))
        .withMessage("target must have at least 39 bytes, but has 38");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reader.get(0, longer.asReadOnly()))
        .withMessageContaining("read-only");
    assertThatIllegalArgumentException().isThrownBy(() -> reader.get(0, null));
    assertThat(reader.get(0, longer)).isTrue();
    assertThat(longer.mismatch(Pinned.record(0, 0))).isEqualTo(39);
    assertThat(longer.asByteBuffer().get(39)).isEqualTo((byte) -1);
    reader.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.get(0, longer))
        .withMessage("the reader is closed");
  }

  @Test
  void aJavaReaderAllocatesNothing() throws IOException {
    pinnedInFile();
    RecordMapReader reader = keep(RecordMapReader.attach(file, Pinned.RECORD));
    MemorySegment target = Arena.ofAuto().allocate(Pinned.RECORD);
    LongStream rounds = LongStream.generate(() -> allocatedByLookups(reader, target));
    assertThat(rounds.limit(5).toArray()).as("bytes in each round").contains(0);
  }

  private static long allocatedByLookups(RecordMapReader reader, MemorySegment target) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    int hits = 0;
    for (int index = 0; index < Pinned.KEYS + Pinned.ABSENT_KEYS; index++) {
      hits += reader.get(Pinned.key(index), target) ? 1 : 0;
      hits += reader.containsKey(Pinned.key(index)) ? 1 : 0;
    }
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
    assertThat(hits).isEqualTo(2 * Pinned.KEYS);
    return allocated;
  }

  @Test
  void threadsThatShareAJavaReaderGetTheirOwnRecords() {
    pinnedInFile();
    Outsider.Reader reader = keep(Outsider.JAVA.attachRecords(file));
    Actor.inParallel(
        4,
        _ -> {
          for (int round = 0; round < 200; round++) {
            Pinned.assertRecordsIn(reader);
          }
        });
  }

  @Test
  void cRefusesABufferOfAnotherSize() {
    CLibrary c = keep(CLibrary.attach(pinnedInFile().nativeAddress()));
    long buffer = c.newStructure();
    assertThat(call("record_size", c.map)).isEqualTo(39);
    for (long size : new long[] {0, 38, 40, 1025, -1}) {
      assertThat(tell("get_record", c.reader, 0, buffer, size)).contains("not have the size");
    }
    assertThat(tell("get_record", c.reader, 0, 0, 39)).contains("an argument");
    assertThat(tell("get_record", c.reader, 0, buffer, 39)).isEqualTo(OK);
    c.close();
    assertThat(tell("get_record", c.reader, 0, buffer, 39)).contains("an argument");
    assertThat(c.checkField("value", 'J', 0)).contains("an argument");
    assertThat(call("record_size", c.map)).isZero();
  }

  @Test
  void cRefusesTheCallsOfAnotherKind() {
    RecordMap map = pinnedInFile();
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    long buffer = c.newStructure();
    // Leave the reader online, where its fast path would find the node.
    assertThat(tell("get_record", c.reader, 0, buffer, 39)).isEqualTo(OK);
    assertThat(tell("get", c.reader, 0, buffer)).contains("another kind");
    assertThat(tell("get_bytes", c.reader, 0, 0, 0, 0, buffer)).contains("another kind");
    for (String write :
        List.of("put", "put_if_absent", "replace", "remove", "put_bytes", "remove_bytes")) {
      assertThat(tell(write, c.reader)).contains("another kind");
    }
    Pinned.assertRecordsIn(c);
    assertThat(map.size()).isEqualTo(Pinned.KEYS);

    CLibrary longs = keep(CLibrary.attach(keep(LongMap.builder().build()).nativeAddress()));
    assertThat(tell("get_record", longs.reader, 0, buffer, 8)).contains("another kind");
    assertThat(longs.checkField("value", 'J', 0)).contains("another kind");
    assertThat(call("record_size", longs.map)).isZero();
  }

  /** Each field is named after the letter of its type. */
  @Test
  void cChecksAFieldsNameTypeAndOffset() {
    RecordMap map = keep(RecordMap.builder(Everything.class).build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(c.checkField("side", 'I', 0)).isEqualTo(OK);
    for (String name : List.of("z", "b", "s", "c", "i", "f", "j", "d")) {
      char type = Character.toUpperCase(name.charAt(0));
      long offset = map.field(name).offset();
      assertThat(c.checkField(name, type, offset)).isEqualTo(OK);
      assertThat(c.checkField(name, type + 1, offset)).contains(NO_FIELD);
      assertThat(c.checkField(name, type, offset + (1L << 32))).contains(NO_FIELD);
    }
    for (String name : List.of("", "sid", "sides", "BUY")) {
      assertThat(c.checkField(name, 'I', 0)).contains(NO_FIELD);
    }
    assertThat(tell("check_field", c.map, 0, 'I', 0)).contains("an argument");
  }

  @Test
  void cChecksAFieldsByteOrder() {
    RecordMap map = keep(RecordMap.builder(JAVA_LONG.withOrder(BIG_ENDIAN)).build());
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(c.checkField("value", 'J', 0)).contains(NO_FIELD);
    assertThat(c.checkField("value", 'J' + 256, 0)).isEqualTo(OK);
  }

  @Test
  void aFullMapCanStillBeShared() {
    RecordMap map = Pinned.fill(keep(RecordMap.builder(Pinned.RECORD).maxBytes(256 << 10).build()));
    assertThatThrownBy(
            () -> LongStream.range(1, MIB).forEach(key -> map.put(key, Pinned.record(0, 0))))
        .isInstanceOf(MapFullException.class);
    Pinned.assertRecordsIn(keep(CLibrary.attach(map.nativeAddress())));
  }

  @Test
  void aFileSystemThatFillsAtAnyBlockOfABuildLeavesNoFile() {
    for (int blocks = 0; !tryBuildWithRoomFor(blocks); blocks++) {
      assertThat(folder).isEmptyDirectory();
    }
    assertThat(keep(CLibrary.attach(file)).checkField("price", 'J', 0)).isEqualTo(OK);
  }

  private boolean tryBuildWithRoomFor(int blocks) {
    AtomicInteger left = new AtomicInteger(blocks);
    FileSpec spec = new FileSpec(file, 0600, _ -> left.getAndDecrement() > 0);
    try {
      keep(RecordMap.builder(PRICE).maxBytes(MIB).sharedFile(spec).build());
      return true;
    } catch (MapFullException full) {
      return false;
    }
  }

  @Test
  void aMapThatHasGivenItsAddressIsNotCollected() {
    WeakReference<MapAccess> dropped = shareAndDrop();
    System.gc();
    MapAccess access = dropped.get();
    assertThat(access).isNotNull();
    access.lifetime.end();
  }

  private static WeakReference<MapAccess> shareAndDrop() {
    RecordMap map = RecordMap.builder(PRICE).build();
    var _ = map.nativeAddress();
    return new WeakReference<>(map.calls.access);
  }

  private RecordMap pinnedInFile() {
    return Pinned.fill(
        keep(RecordMap.builder(Pinned.RECORD).maxBytes(MIB).sharedFile(file).build()));
  }
}
