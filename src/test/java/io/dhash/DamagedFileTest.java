package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.Outsider.Reader;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Lane;
import io.dhash.internal.layout.Layout.Link;
import io.dhash.internal.layout.Layout.Node;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.layout.Layout.RecordState;
import io.dhash.internal.layout.Layout.Table;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The golden files as they are, and with each kind of damage. */
@ParameterizedClass
@EnumSource(names = {"JAVA", "C_BY_FILE"})
class DamagedFileTest extends SharedFixture {
  @Parameter Outsider outsider;

  @Test
  void theGoldenFilesAreStillRead() throws IOException {
    Image longs = keep(new Image("longs", file));
    keep(new Image("bytes", secondFile));
    long table = longs.get(Header.CURRENT_TABLE);
    assertThat(longs.get(table + Table.LANES + Lane.BUCKETS_MOVED)).isPositive();
    assertThat(longs.get(table + Table.LANES + 63 * Lane.BYTES + Lane.BUCKETS_MOVED)).isZero();
    Pinned.assertLongsIn(keep(outsider.attachLongs(file)));
    Pinned.assertBytesIn(keep(outsider.attachBytes(secondFile)));
  }

  @Test
  void theGoldenRecordsAreReadInTheMiddleOfAWrite() throws IOException {
    Image image = keep(new Image("records", file));
    long table = image.get(Header.CURRENT_TABLE);
    assertThat(image.get(table + Table.LANES + Lane.BUCKETS_MOVED)).isPositive();
    long state = image.get(stateInBackup(image));
    long index = (state >>> RecordState.INDEX_SHIFT) % RecordState.MAX_BACKUPS;
    assertThat(index * image.get(RecordHeader.BACKUP_BYTES))
        .isGreaterThan(Descriptor.FIRST_CHUNK_BYTES);
    Pinned.assertRecordsIn(keep(outsider.attachRecords(file)));
  }

  @Test
  void aKindInAnotherVersionThanItsOwnIsRefused() throws IOException {
    keep(new Image("longs", file)).set(Header.VERSION, Format.RECORDS_VERSION);
    assertRefused(file, "damaged");
    keep(new Image("records", secondFile)).set(Header.VERSION, Format.VERSION);
    assertRecordsAreRefused(secondFile);
  }

  @ParameterizedTest
  @ValueSource(ints = {RecordHeader.RECORD_BYTES, RecordHeader.BACKUP_BYTES})
  void aWildSizeOfRecordsIsRefused(int word) throws IOException {
    Image image = keep(new Image("records", file));
    long tooSmall = word == RecordHeader.BACKUP_BYTES ? 32 : 0;
    for (long wild : new long[] {0, tooSmall, -1, 1025, 8192, 1L << 47, Long.MIN_VALUE}) {
      image.set(word, wild);
      assertRecordsAreRefused(file);
    }
  }

  /** Java reads the schema when it attaches, and C when it checks a field. */
  @Test
  void aDamagedSchemaIsRefused() throws IOException {
    Image image = keep(new Image("records", file));
    long schema = image.get(RecordHeader.SCHEMA);
    for (long at :
        new long[] {RecordHeader.SCHEMA, RecordHeader.SCHEMA_BYTES, schema, schema + 8}) {
      long before = image.get(at);
      for (long wild : new long[] {0, -8, 1L << 47 | 1L << 30, before + 1}) {
        image.set(at, wild);
        if (outsider == Outsider.JAVA) {
          assertRecordsAreRefused(file);
        } else {
          assertThat(keep(CLibrary.attach(file)).checkField("value", 'J', 0)).contains("damaged");
        }
      }
      image.set(at, before);
    }
  }

  @Test
  void aWildStateOrBackupEndsInAnErrorAndLeavesTheBuffer() throws IOException {
    Image image = keep(new Image("records", file));
    Reader reader = keep(outsider.attachRecords(file));
    long word = stateInBackup(image);
    long state = image.get(word);
    long lastIndex = (RecordState.MAX_BACKUPS - 1L) << RecordState.INDEX_SHIFT;
    for (long wild : new long[] {state - RecordState.PRESENT, state | lastIndex, -1}) {
      image.set(word, wild);
      assertRecordLookupFails(reader);
    }
    image.set(word, state);
    for (long wild : new long[] {0, -65_536, image.size(), Long.MAX_VALUE - 7}) {
      image.set(RecordHeader.BACKUP_DIRECTORY + Long.BYTES, wild);
      assertRecordLookupFails(reader);
    }
  }

  @Test
  void otherFilesAreRefused() throws IOException {
    try (LongMap map = LongMap.builder().build()) {
      Pinned.fill(map).save(file);
    }
    assertRefused(file, "not the file of a live map");
    assertRefused(Files.writeString(file, "id,price\n"), "not the file of a live map");
    assertRefused(Files.writeString(file, ""), "is empty");
    assertThatIllegalStateException().isThrownBy(() -> outsider.attachLongs(secondFile));
    assertThatIllegalStateException().isThrownBy(() -> outsider.attachLongs(folder));
  }

  @Test
  void aNewerVersionIsRefused() throws IOException {
    keep(new Image("longs", file)).set(Header.VERSION, Format.RECORDS_VERSION + 1);
    assertRefused(file, "version");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 100, Header.BYTES, 4096, 100_000})
  void aTruncatedFileIsRefused(int size) throws IOException {
    Image.unpack("longs", file);
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(size);
    }
    assertRefused(file, "truncated");
  }

  @Test
  void aFileIsRefusedBeforeItIsReadyAndAfterItsOwnersDeath() throws IOException {
    Image.unpack("longs", secondFile);
    assertRefused(secondFile, "owner has died");
    try (Image image = new Image("longs", file)) {
      image.set(Header.ROSTER, 0);
      assertRefused(file, "still setting it up");
    }
    assertRefused(file, "owner has died");
  }

  @ParameterizedTest
  @ValueSource(ints = {Header.CURRENT_TABLE, Header.KIND, Header.ROSTER})
  void aWildWordOfTheHeaderIsRefused(int word) throws IOException {
    Image image = keep(new Image("longs", file));
    for (long wild : new long[] {-65_536, 3, image.size(), 1L << 47}) {
      image.set(word, wild);
      assertRefused(file, "damaged");
    }
  }

  @Test
  void cyclesAndWildLinksEndInAnError() throws IOException {
    Image image = keep(new Image("longs", file));
    Reader reader = keep(outsider.attachLongs(file));
    long old = image.get(Header.CURRENT_TABLE);
    long table = image.get(old + Table.NEXT);
    long generation = image.get(table + Table.GENERATION);
    image.set(table + Table.NEXT, old);
    assertLookupFails(reader);
    image.set(table + Table.NEXT, 0);
    image.set(Header.CURRENT_TABLE, table);

    // The old table's heads are out of use now, and serve as two nodes and as a descriptor.
    long first = image.get(old + Table.HEADS);
    long second = first + Node.BYTES;
    long descriptor = first + Descriptor.BYTES;
    LongConsumer pointAllHeadsTo =
        link -> {
          for (long i = 0; i < 1L << -image.get(table + Table.SHIFT); i++) {
            image.set(image.get(table + Table.HEADS) + i * Long.BYTES, link);
          }
        };
    pointAllHeadsTo.accept(generation | first);
    image.set(first + Node.LINK, generation | second);
    image.set(Header.DESCRIPTOR_DIRECTORY, descriptor);
    image.set(descriptor + Descriptor.OLD_LINK, Link.DESCRIPTOR);
    long[] wild = {
      generation | first,
      generation | second,
      generation | image.size(),
      generation | Link.OFFSET,
      Link.LOGIC_RM,
      Link.DESCRIPTOR
    };
    for (long link : wild) {
      image.set(second + Node.LINK, link);
      assertLookupFails(reader);
    }
    image.set(descriptor + Descriptor.OLD_LINK, generation);
    assertThat(reader.get(Pinned.key(Pinned.KEYS))).isNull();
  }

  /** Tests the Java reader. {@link FuzzTest} gives the C reader far more rounds of the same. */
  @ParameterizedTest
  @ValueSource(strings = {"longs", "bytes", "records"})
  void randomDamageGivesAnswersOrErrors(String kind) throws IOException {
    Image image = keep(new Image(kind, file));
    IntFunction<?> lookup = lookupIn(kind);
    long roster = image.get(Header.ROSTER);
    long[] words =
        LongStream.iterate(0, at -> at < image.size(), at -> at + Long.BYTES)
            .filter(at -> image.get(at) != 0 && at >> 16 != roster >> 16)
            .toArray();
    SplittableRandom random = new SplittableRandom(1);
    int errors = 0;
    for (int round = 0; round < 400; round++) {
      long at = words[random.nextInt(round % 2 == 0 ? words.length : Math.min(300, words.length))];
      long before = image.get(at);
      image.set(at, before ^ (1L << random.nextInt(Long.SIZE)));
      for (int index = 0; index < Pinned.KEYS; index++) {
        try {
          var _ = lookup.apply(index);
        } catch (IllegalStateException e) {
          assertThat(e).hasMessageFindingMatch("damaged|user-defined hash");
          errors++;
          break;
        }
      }
      image.set(at, before);
    }
    assertThat(errors).isPositive();
  }

  /** Attaches to the file, and returns what looks a pinned key up by its index. */
  private IntFunction<?> lookupIn(String kind) {
    if (kind.equals("longs")) {
      Reader longs = keep(outsider.attachLongs(file));
      return index -> longs.get(Pinned.key(index));
    }
    if (kind.equals("bytes")) {
      Reader bytes = keep(outsider.attachBytes(file));
      return index -> bytes.get(Pinned.bytesKey(index));
    }
    Reader records = keep(outsider.attachRecords(file));
    MemorySegment buffer = Pinned.record(0, 0);
    return index -> records.get(Pinned.key(index), buffer);
  }

  /** The offset of the state of key 0, which is the word before its torn copy in the node. */
  private static long stateInBackup(Image image) {
    long flags = RecordState.IN_BACKUP | RecordState.PRESENT;
    return LongStream.iterate(Node.VALUE, at -> at < image.size() - 8, at -> at + Long.BYTES)
        .filter(at -> image.get(at + Long.BYTES) == Pinned.value(0, Image.WRITERS))
        .filter(at -> (image.get(at) & flags) == flags)
        .findFirst()
        .orElseThrow();
  }

  private static void assertRecordLookupFails(Reader reader) {
    MemorySegment buffer = Pinned.record(7, 7);
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.get(Pinned.key(0), buffer))
        .withMessageContaining("damaged");
    assertThat(buffer.mismatch(Pinned.record(7, 7))).isNegative();
  }

  private void assertRecordsAreRefused(Path path) {
    assertThatIllegalStateException()
        .isThrownBy(() -> outsider.attachRecords(path))
        .withMessageContaining("damaged");
  }

  private static void assertLookupFails(Reader reader) {
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.get(Pinned.key(Pinned.KEYS)))
        .withMessageContaining("damaged");
  }

  private void assertRefused(Path path, String reason) {
    assertThatIllegalStateException()
        .isThrownBy(() -> outsider.attachLongs(path))
        .withMessageContaining(reason);
  }
}
