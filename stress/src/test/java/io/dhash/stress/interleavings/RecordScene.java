package io.dhash.stress.interleavings;

import static io.dhash.stress.seam.Probe.Access.CAS;
import static io.dhash.stress.seam.Probe.Access.STORE_PLAIN;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.RecordMap;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.layout.Layout.RecordState;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Point;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.RecordSpecimen;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.subject.Triple;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * A map of records with one chain of the keys 1, 3 and 5, and the values 10, 30 and 50. The tests
 * are about {@link #KEY}.
 */
final class RecordScene implements AutoCloseable {
  static final long KEY = 3;
  static final long FIRST_VALUE = 30;

  static final Point COPIES_INTO_NODE = Point.any(STORE_PLAIN).in("RecordStore.install");
  static final Point ENDS_INSTALL = Point.any(CAS).in("RecordStore.install");

  /** Where the record of {@link #KEY} is when a test begins. */
  enum Place {
    NODE,
    /** Its installer has stopped in the middle of the copy, so the bytes in the node are torn. */
    BACKUP
  }

  final Stage stage;
  final RecordSpecimen map;
  final RecordMap records;
  private final DhashEngine engine;
  private final List<Actor<Void>> installers = new ArrayList<>();

  RecordScene(Theatre theatre, Place place) {
    stage = theatre.open(Subject.RECORD_DHASH, Layout.COLLIDING, /* automatic= */ false);
    map = (RecordSpecimen) stage.map();
    records = map.map();
    engine = (DhashEngine) map.engine();
    LongStream.of(1, KEY, 5).forEach(key -> map.set(key, 10 * key));
    if (place == Place.BACKUP) {
      map.set(KEY, FIRST_VALUE - 1);
      installer(FIRST_VALUE, 1);
    }
  }

  /** Overwrites the record, which must be in its node, and stops after copying so many words. */
  Actor<Void> installer(long value, int words) {
    Actor<Void> installer = stage.task(() -> map.set(KEY, value)).runTo(COPIES_INTO_NODE);
    for (int word = 0; word < words; word++) {
      installer.runPast(COPIES_INTO_NODE);
    }
    installers.add(installer);
    return installer;
  }

  /** Lets every installer finish, that of {@link Place#BACKUP} too. */
  void settle() {
    installers.forEach(Actor::finish);
  }

  /** Runs an actor to its end, and requires this state before each step and after the last. */
  void requireThroughout(Actor<?> actor, Optional<Triple> state) {
    do {
      require(state);
    } while (actor.advance(1) != State.DONE);
    require(state);
  }

  /** Every kind of reader must get this state without waiting, and the bytes must hold it. */
  void require(Optional<Triple> state) {
    assertThat(recovered()).as("the record that the node's value names").isEqualTo(state);
    stage.task(() -> requireOfReaders(state)).finish();
  }

  private void requireOfReaders(Optional<Triple> state) {
    for (RecordReader reader : RecordReader.values()) {
      assertThat(reader.read(map, KEY))
          .as("%s", reader)
          .isEqualTo(state.map(Triple::decode).orElse(MISSING));
    }
    MemorySegment struct = Triple.blank(1);
    try (RecordMap.Handle handle = records.handle()) {
      boolean found = handle.get(KEY, struct);
      assertThat(found ? Optional.of(Triple.in(struct)) : Optional.empty()).isEqualTo(state);
    }
  }

  /**
   * What a recovery would find if every thread died now. Once it has the node, this uses the native
   * layout alone, and none of the library's code.
   */
  Optional<Triple> recovered() {
    long node = node();
    long state = node == 0 ? 0 : Memory.loadVolatile(node, Nodes.VALUE);
    if (state == 0) {
      return Optional.empty();
    }
    boolean inBackup = (state & RecordState.IN_BACKUP) != 0;
    return Optional.of(at(inBackup ? backupOf(state) + Backup.RECORD : node + Nodes.BYTES));
  }

  /** Whether the key has a node, and the bytes in it are a mixture of states. */
  boolean isTornInNode() {
    long node = node();
    return node != 0 && !at(node + Nodes.BYTES).isWhole();
  }

  /** The node of {@link #KEY}, or 0. */
  long node() {
    ThreadRecord thread = engine.reclaimer().pin();
    try {
      return engine.find(thread, KEY);
    } finally {
      engine.reclaimer().unpin(thread);
    }
  }

  /** Once every actor but the installers is done. */
  void audit() {
    settle();
    stage.audit();
  }

  @Override
  public void close() {
    stage.close();
  }

  private long backupOf(long state) {
    long header = engine.headerAddress();
    long index = (state >>> RecordState.INDEX_SHIFT) % RecordState.MAX_BACKUPS;
    long offset = index * Memory.loadPlain(header, RecordHeader.BACKUP_BYTES);
    assertThat(offset).as("a backup in the first chunk").isLessThan(Descriptor.FIRST_CHUNK_BYTES);
    long firstChunk = Memory.loadVolatile(header, RecordHeader.BACKUP_DIRECTORY);
    return engine.allocator().region().base() + firstChunk + offset;
  }

  private static Triple at(long address) {
    MemorySegment struct = Triple.blank(1);
    Memory.copyOut(address, struct, 0, (int) struct.byteSize());
    return Triple.in(struct);
  }
}
