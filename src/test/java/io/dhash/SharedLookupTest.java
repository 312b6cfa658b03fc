package io.dhash;

import static io.dhash.BytesFixture.PIECE;
import static io.dhash.BytesFixture.SMALL;
import static io.dhash.BytesFixture.assertSameBytes;
import static io.dhash.BytesFixture.noise;
import static io.dhash.BytesFixture.utf8;
import static io.dhash.MapFixture.TINY;
import static io.dhash.testing.Eventually.eventually;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.Outsider.Reader;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.hash.SipHash13;
import io.dhash.testing.Actor;
import java.io.IOException;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every kind of reader outside the map must see. */
@ParameterizedClass
@EnumSource
class SharedLookupTest extends SharedFixture {
  private static final List<LongHash> HASHES =
      List.of(LongHash.FAST, LongHash.JENKINS, LongHash.SIPHASH);

  @Parameter Outsider outsider;

  @Test
  void itSeesEachWriteAtOnce() {
    LongMap map = longs(LongMap.builder().missingValue(7));
    Reader reader = keep(outsider.attach(map, file));
    for (long key : new long[] {0, -1, 7, Long.MIN_VALUE, Long.MAX_VALUE}) {
      assertThat(reader.get(key)).isNull();
      for (long value : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE}) {
        map.put(key, value);
        assertThat(reader.get(key)).isEqualTo(value);
      }
      map.remove(key);
      assertThat(reader.get(key)).isNull();
    }
  }

  @Test
  void itFollowsGrowthAndEveryBuiltInHash() {
    LongMap map = longs(LongMap.builder());
    Reader reader = keep(outsider.attach(map, file));
    Pinned.fill(map);
    MapFixture.fill(map, 1, 300_000);
    for (LongHash hash : HASHES) {
      map.rebuild(0, hash, 2);
      Pinned.assertLongsIn(reader);
      assertThat(reader.get(299_999)).isEqualTo(MapFixture.valueOf(299_999));
    }
  }

  @Test
  void itWalksLongLists() {
    LongMap map = Pinned.fill(longs(LongMap.builder().tuning(TINY)));
    Pinned.assertLongsIn(keep(outsider.attach(map, file)));
  }

  @Test
  void itFindsKeysOfEveryLengthUnderEveryHash() {
    for (LongHash hash : HASHES) {
      try (BytesMap map = outsider.prepare(BytesMap.builder().hash(hash), file).build();
          Reader reader = outsider.attach(map, file)) {
        for (int length = 0; length < 100; length++) {
          assertThat(reader.get(noise(1, length))).isNull();
          map.put(noise(1, length), noise(2, length));
          assertThat(reader.get(noise(1, length))).isEqualTo(noise(2, length));
        }
      }
    }
  }

  @Test
  void itCopiesEntriesOfEveryShape() {
    BytesMap map = bytes(BytesMap.builder());
    Reader reader = keep(outsider.attach(map, file));
    for (int keyLength : new int[] {0, 5, PIECE, PIECE + 1, BytesMap.MAX_KEY_BYTES}) {
      for (int length : new int[] {0, SMALL - 5, SMALL - 4, 2 * PIECE - 5, 3 << 20}) {
        map.put(noise(1, keyLength), noise(2, length));
        assertSameBytes(reader.get(noise(1, keyLength)), noise(2, length));
      }
    }
  }

  @Test
  void itCopiesRecordsOfEverySize() {
    for (int size : new int[] {1, 7, 8, 9, 120, 121, RecordMap.MAX_RECORD_BYTES}) {
      RecordMap.Builder builder = RecordMap.builder(MemoryLayout.sequenceLayout(size, JAVA_BYTE));
      try (RecordMap map = outsider.prepare(builder, file).build();
          Reader reader = outsider.attach(map, file)) {
        byte[] copy = new byte[size];
        for (long key : new long[] {0, -1, Long.MIN_VALUE}) {
          for (byte[] record : List.of(noise(1, size), new byte[size], noise(2, size))) {
            map.put(key, MemorySegment.ofArray(record));
            assertThat(reader.get(key, MemorySegment.ofArray(copy))).isTrue();
            assertThat(copy).isEqualTo(record);
          }
          map.put(key, MemorySegment.ofArray(noise(3, size)));
          map.remove(key);
          assertThat(reader.get(key, MemorySegment.ofArray(copy))).isFalse();
          assertThat(copy).isEqualTo(noise(2, size));
        }
      }
    }
  }

  @Test
  void itTellsKeysWithOneFingerprintApart() {
    SipHash13 real = new SipHash13(1, 2);
    // Readers compute the real function. So for "key" they find a bundle, and for "not" another
    // key's entry.
    Fingerprint crowded =
        new Fingerprint() {
          @Override
          public long of(byte[] bytes, int length) {
            return real.of(utf8((bytes[0] == 'x' ? "not" : "key") + "\0".repeat(8)), 3);
          }

          @Override
          public long[] secretWords() {
            return real.secretWords();
          }
        };
    BytesMap map = bytes(BytesMap.builder().fingerprint(crowded));
    Reader reader = keep(outsider.attach(map, file));
    for (String key : List.of("one", "three", "key", "two", "xyz")) {
      map.put(utf8(key), utf8("of " + key));
    }
    assertThat(reader.get(utf8("key"))).isEqualTo(utf8("of key"));
    assertThat(reader.get(utf8("not"))).isNull();
    map.remove(utf8("key"));
    assertThat(reader.get(utf8("key"))).isNull();
  }

  @Test
  void itMissesNoPinnedKeyUnderChurnAndRebuilds() {
    LongMap longs = Pinned.fill(longs(LongMap.builder().tuning(TINY)));
    BytesMap bytes =
        Pinned.fill(keep(outsider.prepare(BytesMap.builder().tuning(TINY), secondFile).build()));
    RecordMap.Builder builder = RecordMap.builder(Pinned.RECORD).tuning(TINY);
    RecordMap records = Pinned.fill(keep(outsider.prepare(builder, thirdFile).build()));
    Reader ofRecords = keep(outsider.attach(records, thirdFile));
    Reader ofLongs = keep(outsider.attach(longs, file));
    Reader ofBytes = keep(outsider.attach(bytes, secondFile));
    try (Churn churn = new Churn(longs, bytes, records)) {
      do {
        Pinned.assertLongsIn(ofLongs);
        Pinned.assertBytesIn(ofBytes);
        Pinned.assertRecordsIn(ofRecords);
      } while (churn.rebuilds() < 150);
    }
  }

  /** It counts changes and not lookups, so that the threads also meet if they share one core. */
  @Test
  void itNeverMixesTwoStatesOfARecord() {
    long[] copy = new long[RecordMap.MAX_RECORD_BYTES / Long.BYTES];
    MemoryLayout layout = MemoryLayout.sequenceLayout(copy.length, JAVA_LONG);
    RecordMap map = keep(outsider.prepare(RecordMap.builder(layout), file).build());
    Reader reader = keep(outsider.attach(map, file));
    AtomicInteger changesLeft = new AtomicInteger(300);
    try (Actor writer = new Actor("writer")) {
      CompletableFuture<?> writing =
          writer.start(
              () -> {
                long[] record = new long[copy.length];
                for (long revision = 1; changesLeft.get() > 0; revision++) {
                  Arrays.fill(record, revision);
                  map.put(1, MemorySegment.ofArray(record));
                }
              });
      try {
        for (long last = 0; !writing.isDone(); last = copy[0]) {
          if (reader.get(1, MemorySegment.ofArray(copy))
              && (copy[0] != last || copy[copy.length - 1] != last)) {
            assertThat(copy).containsOnly(Math.max(copy[0], last));
            changesLeft.decrementAndGet();
          }
        }
      } finally {
        changesLeft.set(0);
      }
      Actor.finish(writing);
    }
  }

  @Test
  void anIdleReaderHoldsNothingUp() {
    LongMap map = Pinned.fill(longs(LongMap.builder()));
    Pinned.assertLongsIn(keep(outsider.attach(map, file)));
    retireSome(map);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @Test
  void aUsersHashIsRefusedOnAttachAndInALookup() {
    LongHash own = (key, seed) -> key ^ seed;
    LongMap map = Pinned.fill(longs(LongMap.builder().hash(own)));
    assertThatIllegalStateException()
        .isThrownBy(() -> outsider.attach(map, file))
        .withMessageContaining("user-defined hash");
    map.rebuild(0, LongHash.FAST, 1);
    Reader reader = keep(outsider.attach(map, file));
    Pinned.assertLongsIn(reader);
    map.rebuild(0, own, 1);
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.get(0))
        .withMessageContaining("user-defined hash");
  }

  @Test
  void theOwnersCloseEndsLookupsThatRaceIt() {
    try (Actor actor = new Actor("reader")) {
      for (int round = 0; round < 20; round++) {
        LongMap map = Pinned.fill(longs(LongMap.builder()));
        Reader reader = keep(outsider.attach(map, file));
        assertThat(reader.isOwnerAlive()).isTrue();
        CompletableFuture<Void> reading = new CompletableFuture<>();
        CompletableFuture<?> ended =
            actor.start(
                () -> {
                  while (true) {
                    Pinned.assertLongsIn(reader);
                    reading.complete(null);
                  }
                });
        CompletableFuture.anyOf(reading, ended).join();
        map.close();
        assertThatIllegalStateException()
            .isThrownBy(() -> Actor.finish(ended))
            .withMessage("the owner has closed the map");
        assertThat(reader.isOwnerAlive()).isFalse();
      }
    }
  }

  @Test
  void aLoadedMapIsShared() throws IOException {
    try (LongMap longs = LongMap.builder().build();
        BytesMap bytes = BytesMap.builder().build()) {
      Pinned.fill(longs).save(folder.resolve("longs"));
      Pinned.fill(bytes).save(folder.resolve("bytes"));
    }
    LongMap longs = keep(outsider.prepare(LongMap.builder(), file).load(folder.resolve("longs")));
    Pinned.assertLongsIn(keep(outsider.attach(longs, file)));
    BytesMap bytes =
        keep(outsider.prepare(BytesMap.builder(), secondFile).load(folder.resolve("bytes")));
    Pinned.assertBytesIn(keep(outsider.attach(bytes, secondFile)));
  }

  @Test
  void aLoadedMapOfRecordsIsSharedUntilItCloses() throws IOException {
    try (RecordMap saved = RecordMap.builder(Pinned.RECORD).build()) {
      Pinned.fill(saved).save(secondFile);
    }
    RecordMap map = keep(outsider.prepare(RecordMap.builder(Pinned.RECORD), file).load(secondFile));
    Reader reader = keep(outsider.attach(map, file));
    Pinned.assertRecordsIn(reader);
    map.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> Pinned.assertRecordsIn(reader))
        .withMessage("the owner has closed the map");
  }

  private LongMap longs(LongMap.Builder builder) {
    return keep(outsider.prepare(builder, file).build());
  }

  private BytesMap bytes(BytesMap.Builder builder) {
    return keep(outsider.prepare(builder, file).build());
  }
}
