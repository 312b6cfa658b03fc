package io.dhash;

import static io.dhash.MapFixture.TINY;
import static io.dhash.testing.Eventually.eventually;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.Outsider.Reader;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.OpenFile;
import io.dhash.testing.Actor;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import io.dhash.testing.Portable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Who may have a shared file, and what becomes of it. */
class OwnershipTest extends SharedFixture {
  /** Owns three files, and keeps them under churn until it is killed or its input ends. */
  static final class Owner {
    public static void main(String[] files) throws IOException {
      try (LongMap longs = open(LongMap.builder(), files[0]).build();
          BytesMap bytes = open(BytesMap.builder(), files[1]).build();
          RecordMap records = open(RecordMap.builder(Pinned.RECORD), files[2]).build();
          Churn churn = new Churn(Pinned.fill(longs), Pinned.fill(bytes), Pinned.fill(records))) {
        eventually(() -> assertThat(churn.rebuilds()).isGreaterThan(15));
        System.out.println("ready");
        System.in.readAllBytes();
      }
    }

    private static <B extends MapBuilder<B>> B open(B builder, String file) {
      return builder.maxBytes(256 * MIB).tuning(TINY).sharedFile(Path.of(file));
    }
  }

  /**
   * No usual locale's charset can decode this byte, so as a string the name would be another
   * file's.
   */
  @Test
  void aNameThatTheLocaleCannotSpellIsRefusedAndItsFileKept() throws IOException {
    Path foreign = Files.writeString(Path.of(URI.create(folder.toUri() + "caf%FF")), "precious");
    assumeTrue(foreign.toString().endsWith("\uFFFD"), "this locale can spell it");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> LongMap.builder().sharedFile(foreign).build().close())
        .withMessageContaining("charset");
    assertThat(Files.readString(foreign)).isEqualTo("precious");
  }

  @Test
  void theFileIsPrivateUnlessAskedOtherwise() throws IOException {
    keep(longsInFile().build());
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(fromString("rw-------"));
    keep(BytesMap.builder().sharedFile(secondFile, fromString("rw-rw--w-")).build());
    assertThat(Files.getPosixFilePermissions(secondFile)).isEqualTo(fromString("rw-rw--w-"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LongMap.builder().sharedFile(file, fromString("r--r--r--")))
        .withMessageContaining("OWNER_WRITE");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LongMap.builder().sharedFile((Path) null));
  }

  @Test
  void aSecondOwnerIsRefusedUntilTheFirstCloses() throws IOException {
    LongMap first = Pinned.fill(keep(longsInFile().build()));
    // Closing any descriptor of the file would drop a classic POSIX lock, but must not drop the
    // owner's.
    Files.newInputStream(file).close();
    Outsider.JAVA.attachLongs(file).close();
    assertSecondOwnerIsRefused();
    Pinned.assertLongsIn(keep(Outsider.JAVA.attachLongs(file)));
    // The stopped call keeps the first map's memory, which must not keep its name taken.
    first.rebuild(0, StoppedCall.HASH, 1);
    try (var _ = StoppedCall.in(first, "reader")) {
      first.close();
      assertThat(file).doesNotExist();
      assertThat(keep(longsInFile().build()).size()).isZero();
    }
    assertThat(keep(Outsider.JAVA.attachLongs(file)).isOwnerAlive()).isTrue();
  }

  /** A container's files are on overlayfs, where a mapping does not keep a lock alive. */
  @Test
  void anOwnerKeepsItsLockOnOverlayfs() {
    String script =
        """
        mount -t tmpfs dhash "$0" && cd "$0" && mkdir lower upper work merged &&
        mount -t overlay -o lowerdir=lower,upperdir=upper,workdir=work dhash merged &&
        cd "$OLDPWD" && exec "$@"
        """;
    List<String> command =
        new ArrayList<>(List.of("unshare", "-rm", "sh", "-c", script, folder.toString(), "true"));
    assumeTrue(
        catchThrowable(() -> keep(new Child(command)).finish()) == null,
        "this user may not mount an overlay");
    command.removeLast();
    command.addAll(Jvm.command(LockDrill.class.getName(), folder + "/merged/map"));
    keep(new Child(command)).finish();
  }

  /** The other tests keep their files in memory. */
  @Test
  void anOwnerKeepsItsLockOnDisk(@TempDir Path onDisk) throws IOException {
    LockDrill.main(new String[] {onDisk.resolve("map").toString()});
  }

  /** Checks that the locks of an owner and its readers last exactly as long as they do. */
  static final class LockDrill {
    public static void main(String[] files) throws IOException {
      Path path = Path.of(files[0]);
      LongMap.Builder builder = LongMap.builder().maxBytes(MIB).sharedFile(path);
      try (LongMap map = builder.build();
          LongMapReader reader = LongMapReader.attach(path);
          OpenFile observer = OpenFile.open(path)) {
        map.put(1, 10);
        assertThat(reader.isOwnerAlive()).isTrue();
        assertThat(reader.get(1)).isEqualTo(10);
        assertThatIllegalStateException()
            .isThrownBy(builder::build)
            .withMessageContaining("has an owner");

        long secondTicket = Ticket.OWNER + 2;
        try (LongMapReader _ = LongMapReader.attach(path)) {
          assertThat(observer.isLocked(secondTicket)).isTrue();
          assertThat(observer.tryLock(secondTicket)).isFalse();
        }
        assertThat(observer.isLocked(secondTicket)).isFalse();
        assertThat(observer.tryLock(secondTicket)).isTrue();
        assertThat(observer.isLocked(secondTicket)).isTrue();
      }
      builder.build().close();
    }
  }

  @Test
  void ofOwnersThatStartTogetherOneWins() throws IOException {
    for (int round = 0; round < 50; round++) {
      if (round % 2 == 0) {
        Image.unpack("longs", file);
      }
      Queue<LongMap> winners = new ConcurrentLinkedQueue<>();
      Phaser start = new Phaser(4);
      Actor.inParallel(
          4,
          _ -> {
            start.arriveAndAwaitAdvance();
            try {
              winners.add(longsInFile().build());
            } catch (IllegalStateException refused) {
              assertThat(refused).hasMessageContaining("has an owner");
            }
          });
      assertThat(winners).hasSize(1);
      winners.remove().close();
      assertThat(folder).isEmptyDirectory();
    }
  }

  @Test
  void whatIsNotAMapsFileIsLeftAlone() throws IOException {
    Files.writeString(secondFile, "precious");
    Path link = Files.createSymbolicLink(file, Files.createFile(folder.resolve("empty")));
    for (Path path : List.of(secondFile, link, folder)) {
      assertThatThrownBy(() -> LongMap.builder().sharedFile(path).build())
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContaining(path + ": it is not the file of a map");
    }
    assertThat(secondFile).hasContent("precious");
    assertThat(link).isSymbolicLink();
    assertThatThrownBy(() -> LongMap.builder().sharedFile(folder.resolve("no/map")).build())
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("no/map");
  }

  @Test
  void aCloseLeavesTheFileOfALaterOwner() throws IOException {
    LongMap first = longsInFile().build();
    Files.delete(file);
    Pinned.fill(keep(longsInFile().build()));
    first.close();
    Pinned.assertLongsIn(keep(Outsider.JAVA.attachLongs(file)));
  }

  @Test
  void aBuildOrALoadThatFailsLeavesNoFile() throws IOException {
    assertThatIllegalArgumentException().isThrownBy(longsInFile().expectedSize(1L << 40)::build);
    assertThat(folder).isEmptyDirectory();
    try (LongMap map = LongMap.builder().build()) {
      Pinned.fill(map).save(secondFile);
    }
    assertThatThrownBy(() -> longsInFile().missingValue(0).load(secondFile))
        .isInstanceOf(IOException.class);
    assertThat(file).doesNotExist();
  }

  @Test
  void aMapThatIsDroppedGivesItsFileUp() {
    Pinned.fill(longsInFile().build());
    eventually(
        () -> {
          System.gc();
          assertThat(file).doesNotExist();
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"JAVA", "C_BY_FILE"})
  void readersOutliveAKilledOwnerAndANewOneStarts(Outsider outsider) {
    Child owner =
        keep(
            new Child(
                Jvm.command(
                    Owner.class.getName(),
                    file.toString(),
                    secondFile.toString(),
                    thirdFile.toString())));
    assertThat(owner.readLine()).isEqualTo("ready");
    Reader longs = keep(outsider.attachLongs(file));
    Reader bytes = keep(outsider.attachBytes(secondFile));
    Reader records = keep(outsider.attachRecords(thirdFile));
    Pinned.assertLongsIn(longs);
    assertThat(longs.isOwnerAlive()).isTrue();
    assertSecondOwnerIsRefused();

    owner.kill();
    Pinned.assertLongsIn(longs);
    Pinned.assertBytesIn(bytes);
    Pinned.assertRecordsIn(records);
    assertThat(bytes.isOwnerAlive()).isFalse();
    assertThatIllegalStateException()
        .isThrownBy(() -> bytes.get(new byte[1]))
        .withMessage("the map's owner has died");

    // This reader never calls isOwnerAlive, so it learns of the death only from the new owner.
    keep(longsInFile().build()).put(1, 2);
    assertThatIllegalStateException()
        .isThrownBy(() -> longs.get(1))
        .withMessage("the map's owner has died");
    assertThat(keep(outsider.attachLongs(file)).get(1)).isEqualTo(2);
    keep(longsInFile().sharedFile(thirdFile).build());
    assertThatIllegalStateException()
        .isThrownBy(() -> Pinned.assertRecordsIn(records))
        .withMessage("the map's owner has died");
  }

  @ParameterizedTest
  @EnumSource(names = "DHASH", mode = EnumSource.Mode.EXCLUDE)
  void otherEnginesAreRefused(Engine engine) {
    assertThatIllegalArgumentException()
        .isThrownBy(longsInFile().engine(engine)::build)
        .withMessage("engine must be DHASH for a map in a shared file, but is " + engine);
    assertThatThrownBy(keep(LongMap.builder().engine(engine).build())::nativeAddress)
        .isInstanceOf(UnsupportedOperationException.class)
        .hasMessageContaining("DHASH");
  }

  @Test
  void thePortableFallbackIsRefused() {
    assertThatThrownBy(() -> Portable.forcedIf(true, longsInFile()::build))
        .isInstanceOf(UnsupportedOperationException.class)
        .hasMessageContaining("Linux");
    assertThatThrownBy(keep(Portable.forcedIf(true, LongMap.builder()::build))::nativeAddress)
        .isInstanceOf(UnsupportedOperationException.class)
        .hasMessageContaining("Linux");
    assertThat(folder).isEmptyDirectory();
  }

  private void assertSecondOwnerIsRefused() {
    assertThatIllegalStateException()
        .isThrownBy(longsInFile()::build)
        .withMessageContaining(file + " has an owner");
  }
}
