package io.dhash.stress.torture.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.Maintenance;
import io.dhash.internal.alloc.AllocInsider;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.ReclaimInsider;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Subject;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Misuses the real allocators in each way that breaks G7 or G8, to show that it is noticed. */
class DetectorsTest {
  private static final int CELL_BYTES = 48;
  private static final int BODY = Long.BYTES;
  private static final int BLOCK_BYTES = Region.SLAB_BYTES;
  private static final long ANSWER = 7;

  @AutoClose private static final CheckingMode MODE = new CheckingMode();

  private final CheckedMap map =
      MODE.open(Subject.LONG_DHASH, Setup.DEFAULT.maintenance(new Maintenance()));
  private final Region region = map.allocator().region();
  private final Reclaimer reclaimer = map.allocator().reclaimer();

  /** A second size class, of one slab, which fetches one cell at a time. */
  private final Slabs slabs =
      map.allocator().newSlabs(CELL_BYTES, 1, 1, region.allocate(ChunkedArray.DIRECTORY_BYTES));

  private ThreadRecord thread = reclaimer.pin();
  private final long cell = slabs.allocate(thread);

  /** Keeps the slab from being withdrawn when the other cell is freed. */
  private final long neighbour = slabs.allocate(thread);

  private final long block = region.allocate(BLOCK_BYTES);

  @AfterEach
  void close() {
    reclaimer.unpin(thread);
    map.close();
  }

  @Test
  void allowsARetiredCellToBeReadUntilTheCallEnds() {
    Memory.storePlain(cell, BODY, 7);
    slabs.retire(thread, cell);
    assertThat(Memory.loadPlain(cell, BODY)).isEqualTo(7);
    nextCall();
    ReclaimInsider.forceGracePeriod(reclaimer);

    assertThat(slabs.allocate(thread)).isEqualTo(cell);
    assertThat(map.reuses()).isEqualTo(1);
    assertThat(Memory.loadPlain(cell, BODY)).isEqualTo(Cell.POISON);
    map.verify();
  }

  @Test
  void poisonsAFreedCell() {
    Memory.storePlain(cell, CELL_BYTES - Long.BYTES, 7);
    retireAndFree();
    assertThat(pastTheSeam().get(ValueLayout.JAVA_LONG, CELL_BYTES - Long.BYTES))
        .isEqualTo(Cell.POISON);
  }

  @Test
  void findsUseOfAFreedCell() {
    retireAndFree();
    assertFinds("use after free", () -> Memory.loadPlain(cell, BODY));
    assertFinds("use after free", () -> Memory.casVolatile(cell, 0, 0, 0));
  }

  @Test
  void findsAWriteThatBypassesTheSeam() {
    retireAndFree();
    pastTheSeam().set(ValueLayout.JAVA_LONG, BODY, 7);
    assertFinds("write after free", () -> slabs.allocate(thread));
  }

  @Test
  void findsACellReusedUnderAReader() {
    Memory.loadPlain(cell, BODY);
    slabs.retire(thread, cell);
    ReclaimInsider.forceGracePeriod(reclaimer);
    assertFinds("reused too early", () -> slabs.allocate(thread));
  }

  @Test
  void findsACellFreedUnderAReader() {
    Memory.loadPlain(cell, BODY);
    slabs.retire(thread, cell);
    assertFinds("freed too early", () -> AllocInsider.free(slabs, cell));
  }

  @Test
  void findsADoubleRetire() {
    slabs.retire(thread, cell);
    assertFinds("double retire", () -> slabs.retire(thread, cell));
  }

  @Test
  void findsADoubleFreeOfACell() {
    retireAndFree();
    assertFinds("double free", () -> AllocInsider.free(slabs, cell));
  }

  @Test
  void findsAFreeWithoutARetire() {
    assertFinds("free without retire", () -> AllocInsider.free(slabs, cell));
  }

  @Test
  void findsACellHandedOutTwice() {
    assertFinds("double allocation", () -> AllocInsider.makeReady(slabs, thread, cell));
  }

  @Test
  void findsASlabFreedUnderALiveCell() {
    nextCall();
    assertFinds("freed under", () -> region.free(cell & -Region.SLAB_BYTES, Region.SLAB_BYTES));
  }

  @Test
  void findsUseOfAFreedBlock() {
    region.free(block, BLOCK_BYTES);
    assertFinds("use after free", () -> Memory.loadVolatile(block, BLOCK_BYTES - Long.BYTES));
  }

  @Test
  void findsADoubleFreeOfABlock() {
    region.free(block, BLOCK_BYTES);
    assertFinds("double free", () -> region.free(block, BLOCK_BYTES));
  }

  @Test
  void findsAFreeOfTheWrongSize() {
    assertFinds("free of", () -> region.free(block, 2 * BLOCK_BYTES));
  }

  @Test
  void remembersABlockFreedUnderAReaderByAnotherThread() {
    Memory.loadVolatile(block, 0);
    CompletableFuture.runAsync(() -> region.free(block, BLOCK_BYTES))
        .exceptionally(_ -> null)
        .join();
    assertFinds("freed too early", map::verify);
  }

  @Test
  void findsARegionUnmappedUnderAReader() {
    Memory.loadVolatile(block, 0);
    assertFinds("unmapped too early", region::close);
  }

  @Test
  void findsUseOfAClosedRegion() {
    reclaimer.unpin(thread);
    map.specimen().close();
    map.requireFreed();
    assertFinds("use after free", () -> Memory.loadVolatile(block, 0));
    assertFinds("double free of the region", region::close);
  }

  @Test
  void findsAWildAccess() {
    assertFinds("wild access", () -> Memory.loadVolatile(Cell.POISON, 0));
  }

  @Test
  void allowsALookupToDiscardWhatItHasReadOfFreedMemory() {
    lookUp(
        FastPath.FALLBACK,
        () -> {
          onAnotherThread(
              () -> {
                slabs.retire(thread, cell);
                AllocInsider.free(slabs, cell);
              });
          Memory.loadPlain(cell, BODY);
        });
    assertThat(map.discardedLookups()).isEqualTo(1);
    map.verify();
  }

  @Test
  void allowsALookupToAnswerFromACellThatIsReusedAfterItsRead() {
    lookUp(
        ANSWER,
        () -> {
          Memory.loadPlain(cell, BODY);
          onAnotherThread(this::retireAndReuse);
        });
    assertThat(map.optimisticAnswers()).isEqualTo(1);
    map.verify();
  }

  @Test
  void allowsALookupToAnswerFromACellThatWasRetiredBeforeItBegan() {
    slabs.retire(thread, cell);
    nextCall();
    ReclaimInsider.forceGracePeriod(reclaimer);
    lookUp(
        ANSWER,
        () -> {
          onAnotherThread(() -> assertThat(slabs.allocate(thread)).isEqualTo(cell));
          Memory.loadPlain(cell, BODY);
        });
    map.verify();
  }

  @Test
  void findsAnAnswerFromAFreedCell() {
    retireAndFree();
    assertFinds(
        "answers after it has read freed", () -> lookUp(ANSWER, () -> Memory.loadPlain(cell, 0)));
  }

  @Test
  void findsAnAnswerFromAReusedCell() {
    Runnable reads =
        () -> {
          onAnotherThread(this::retireAndReuse);
          Memory.loadPlain(cell, BODY);
        };
    assertFinds("answers after it has read reused", () -> lookUp(ANSWER, reads));
  }

  @Test
  void findsAnAnswerFromAReusedBlock() {
    Runnable reads =
        () -> {
          onAnotherThread(
              () -> {
                map.allocator().retiredTables().add(block, BLOCK_BYTES);
                map.allocator().collect(thread);
                assertThat(region.allocate(BLOCK_BYTES)).isEqualTo(block);
              });
          Memory.loadPlain(block, 0);
        };
    assertFinds("answers after it has read reused", () -> lookUp(ANSWER, reads));
  }

  @Test
  void findsAnAnswerFromAClosedRegion() {
    reclaimer.unpin(thread);
    map.specimen().close();
    assertFinds(
        "answers after it has read freed", () -> lookUp(ANSWER, () -> Memory.loadPlain(block, 0)));
  }

  @Test
  void findsAWildReadOrAWriteEvenInALookupThatGivesNoAnswer() {
    assertFinds(
        "wild access", () -> lookUp(FastPath.FALLBACK, () -> Memory.loadPlain(Cell.POISON, 0)));
    assertFinds(
        "lookup writes", () -> lookUp(FastPath.FALLBACK, () -> Memory.storePlain(cell, BODY, 7)));
  }

  @Test
  void findsARecordTakenFromUnderACall() {
    CompletableFuture.runAsync(() -> reclaimer.unpin(thread)).exceptionally(_ -> null).join();
    assertFinds("taken from under", map::verify);
  }

  @Test
  void findsACallOnAFreeRecord() {
    reclaimer.unpin(thread);
    assertFinds("record that is free", () -> Checker.active().callBegan(reclaimer, thread));
    thread = reclaimer.pin();
  }

  @Test
  void findsARecordWithTwoHolders() {
    CompletableFuture.runAsync(() -> Checker.active().callBegan(reclaimer, thread))
        .exceptionally(_ -> null)
        .join();
    assertFinds("two holders", map::verify);
  }

  @Test
  void findsALeakedCell() {
    slabs.retire(thread, neighbour);
    assertFinds("leak: cells", map::audit);
    slabs.retire(thread, cell);
    map.audit();
  }

  @Test
  void findsALeakedBlock() {
    reclaimer.unpin(thread);
    assertFinds("from DetectorsTest", map::requireNoLeak);
    thread = reclaimer.pin();
  }

  @Test
  void findsALeakedRegion() {
    assertFinds("still mapped", map::requireFreed);
  }

  private void retireAndFree() {
    slabs.retire(thread, cell);
    nextCall();
    ReclaimInsider.forceGracePeriod(reclaimer);
    map.allocator().collect(thread);
  }

  private void retireAndReuse() {
    slabs.retire(thread, cell);
    ReclaimInsider.forceGracePeriod(reclaimer);
    assertThat(slabs.allocate(thread)).isEqualTo(cell);
  }

  /** Does what the hooks of an optimistic lookup do, around reads that no engine would make. */
  private void lookUp(long result, Runnable reads) {
    Checker checker = Checker.active();
    checker.callEnding(thread);
    checker.lookupBeginning(reclaimer);
    long returned = FastPath.FALLBACK;
    try {
      reads.run();
      returned = result;
    } finally {
      checker.lookupEnded(reclaimer, returned, null);
    }
  }

  private static void onAnotherThread(Runnable work) {
    CompletableFuture.runAsync(work, Thread.ofPlatform()::start).join();
  }

  private void nextCall() {
    reclaimer.unpin(thread);
    thread = reclaimer.pin();
  }

  @SuppressWarnings("restricted")
  private MemorySegment pastTheSeam() {
    return MemorySegment.ofAddress(cell).reinterpret(CELL_BYTES);
  }

  private static void assertFinds(String finding, ThrowingCallable misuse) {
    assertThatThrownBy(misuse).isInstanceOf(Violation.class).hasMessageContaining(finding);
  }
}
