package io.dhash;

import static io.dhash.BytesFixture.utf8;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.OpenFile;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import io.dhash.testing.ThisProcess;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** C code in a JVM calls {@code fork}, and the child does not go on to {@code exec}. */
class ForkTest extends SharedFixture {
  private static final String FORKED = "a child of fork cannot use its parent's map by address";

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aChildGetsErrorsFromAMapOfLongs(boolean inFile) throws IOException {
    LongMap map = keep(prepare(LongMap.builder(), inFile).build());
    map.put(1, 10);
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(c.getOnline(1)).isEqualTo(10);

    assertChildGetsErrors(c, map.nativeAddress(), inFile, /* ofBytes= */ false);

    // The child has unregistered its copy of the reader, and the parent's is online as before.
    retireSome(map);
    String parent = "an attached reader in process " + ProcessHandle.current().pid();
    eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly(parent));
    assertThat(c.get(0)).isNull();
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aChildGetsErrorsFromAMapOfBytes(boolean inFile) throws IOException {
    BytesMap map = keep(prepare(BytesMap.builder(), inFile).build());
    map.put(utf8("k"), utf8("value"));
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    long key = c.pointerTo(utf8("k"));
    long length = c.newStructure();
    assertThat(CLibrary.call("get_bytes", c.reader, key, 1, c.newStructure(), 8, length)).isZero();

    assertChildGetsErrors(c, map.nativeAddress(), inFile, /* ofBytes= */ true);

    assertThat(c.get(utf8("k"))).isEqualTo(utf8("value"));
    map.rebuild();
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aChildGetsErrorsFromAMapOfRecords(boolean inFile) throws IOException {
    RecordMap map = keep(prepare(RecordMap.builder(ValueLayout.JAVA_LONG), inFile).build());
    map.put(1, MemorySegment.ofArray(new long[] {10}));
    CLibrary c = keep(CLibrary.attach(map.nativeAddress()));
    assertThat(CLibrary.call("get_record", c.reader, 1, c.newStructure(), Long.BYTES)).isZero();

    assertChildGetsErrors(c, map.nativeAddress(), inFile, /* ofBytes= */ false);

    assertThat(c.get(1, MemorySegment.ofArray(new long[1]))).isTrue();
  }

  private <B extends MapBuilder<B>> B prepare(B builder, boolean inFile) {
    return (inFile ? builder.sharedFile(file) : builder).maxBytes(64 * MIB);
  }

  private void assertChildGetsErrors(CLibrary c, long address, boolean inFile, boolean ofBytes)
      throws IOException {
    Path report = folder.resolve("report");
    int status =
        ThisProcess.call(
            library(CTools.build("libfork.so")),
            "use_in_child",
            c.map,
            c.reader,
            address,
            inFile ? c.pointerTo(utf8(file + "\0")) : 0,
            ofBytes ? 1 : 0,
            c.pointerTo(utf8(report + "\0")));

    List<String> expected = new ArrayList<>(List.of("detach: success"));
    Stream.of("get", "get when idle", "owner_status", "register", "put", "remove", "attach")
        .forEach(call -> expected.add(call + ": " + FORKED));
    if (CLibrary.call("record_size", c.map) != 0) {
      expected.add("check_field: " + FORKED);
    }
    if (inFile) {
      expected.add("attach_file: success");
    }
    assertThat(Files.readAllLines(report)).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(status).isZero();
  }

  @Test
  void readersByFileAndByAddressBothHoldMemory() {
    LongMap map = Pinned.fill(keep(longsInFile().build()));
    for (CLibrary c : List.of(CLibrary.attach(file), CLibrary.attach(map.nativeAddress()))) {
      assertThat(keep(c).getOnline(0)).isZero();
      retireSome(map);
      eventually(() -> assertThat(map.stats().stalledThreads()).hasSize(1));
      assertThat(map.stats().pendingBytes()).isPositive();
      CLibrary.call("idle", c.reader);
      eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
      eventually(() -> assertThat(map.stats().stalledThreads()).isEmpty());
    }
  }

  @Test
  void aKilledOwnerIsDeadThoughItsChildLives() {
    Child owner = startParent("owner");
    ProcessHandle child = childOf(owner);
    List<Outsider.Reader> readers =
        List.of(keep(Outsider.JAVA.attachLongs(file)), keep(Outsider.C_BY_FILE.attachLongs(file)));
    assertThat(readers).allMatch(Outsider.Reader::isOwnerAlive);
    assertThatIllegalStateException().isThrownBy(() -> longsInFile().build());

    owner.kill();

    assertThat(readers).noneMatch(Outsider.Reader::isOwnerAlive);
    keep(longsInFile().build());
    assertThat(child.isAlive()).isTrue();
  }

  @Test
  void aKilledJavaReaderIsDeadThoughItsChildLives() throws IOException {
    keep(longsInFile().build());
    Child reader = startParent("reader");
    ProcessHandle child = childOf(reader);
    try (OpenFile observer = OpenFile.open(file)) {
      long firstTicket = Ticket.OWNER + 1;
      assertThat(observer.isLocked(firstTicket)).isTrue();
      reader.kill();
      assertThat(observer.isLocked(firstTicket)).isFalse();
    }
    assertThat(child.isAlive()).isTrue();
  }

  private Child startParent(String role) {
    String library = CTools.build("libfork.so");
    return keep(new Child(Jvm.command(Parent.class.getName(), library, role, file.toString())));
  }

  private ProcessHandle childOf(Child parent) {
    ProcessHandle child = ProcessHandle.of(Long.parseLong(parent.readLine())).orElseThrow();
    keep(child::destroyForcibly);
    return child;
  }

  @SuppressWarnings("restricted")
  private static SymbolLookup library(String path) {
    return SymbolLookup.libraryLookup(Path.of(path), Arena.global());
  }

  /** Owns or reads a file, forks, prints the child's process id, and waits to be killed. */
  static final class Parent {
    public static void main(String[] arguments) throws Exception {
      Path path = Path.of(arguments[2]);
      try (AutoCloseable _ =
          arguments[1].equals("owner")
              ? LongMap.builder().maxBytes(MIB).sharedFile(path).build()
              : LongMapReader.attach(path)) {
        System.out.println(ThisProcess.call(library(arguments[0]), "start_idle_child"));
        System.in.readAllBytes();
      }
    }
  }
}
