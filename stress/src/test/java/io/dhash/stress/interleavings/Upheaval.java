package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.Maintenance;
import io.dhash.internal.memory.Region;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** What can become of the memory that a paused optimistic lookup is about to read. */
enum Upheaval {
  /** Every node of the chain but the one that is sought now holds another key. */
  OTHER_NODES_REUSED,
  ALL_NODES_REUSED,
  TABLE_FREED,
  TABLE_REUSED,
  CLOSED,
  /** A new map has the same keys at the same addresses, with other values. */
  CLOSED_AND_REPLACED,
  /** The addresses are full of words that look like links, and lead nowhere. */
  CLOSED_AND_OVERWRITTEN;

  /** As a link, a word of these has a next node and no flags. */
  private static final byte NOISE = (byte) 0xF0;

  /** Idle ranges are taken in the order of their addresses, and few lie before the wanted one. */
  private static final int MAX_SUCCESSORS = 100;

  boolean closes() {
    return compareTo(CLOSED) >= 0;
  }

  /** Returns what the caller must close once the lookup has ended. */
  List<Runnable> cause(Stage stage, Subject subject, Layout layout, long sought) {
    Specimen map = stage.map();
    Region region = map.engine().allocator().region();
    List<Runnable> closers = new ArrayList<>();
    if (closes()) {
      map.close();
      stage.checked().passOn();
    }
    switch (this) {
      case OTHER_NODES_REUSED -> reuseNodes(stage, sought);
      case ALL_NODES_REUSED -> reuseNodes(stage, /* spared= */ 0);
      case TABLE_FREED -> resize(stage, 6);
      case TABLE_REUSED -> LongStream.of(6, 12, 24).forEach(size -> resize(stage, size));
      case CLOSED -> {}
      case CLOSED_AND_REPLACED -> {
        Specimen next;
        do {
          next = subject.open(Stage.setup(layout, /* automatic= */ false, new Maintenance()));
          closers.add(next::close);
          assertThat(closers).hasSizeLessThan(MAX_SUCCESSORS);
        } while (next.engine().allocator().region().base() != region.base());
        for (long key = 1; key <= Layout.KEYS; key++) {
          next.put(key, -key);
        }
      }
      case CLOSED_AND_OVERWRITTEN -> {
        Region next;
        do {
          next = Region.open(region.budget());
          closers.add(next::close);
          assertThat(closers).hasSizeLessThan(MAX_SUCCESSORS);
        } while (next.base() != region.base());
        fillWithNoise(next);
      }
    }
    return closers;
  }

  private static void reuseNodes(Stage stage, long spared) {
    Specimen map = stage.map();
    LongStream.rangeClosed(1, Layout.KEYS).filter(key -> key != spared).forEach(map::remove);
    reclaimAll(stage);
    LongStream.rangeClosed(1, Layout.KEYS).forEach(key -> map.put(-key, -key));
  }

  private static void resize(Stage stage, long expectedSize) {
    stage.map().rebuild(expectedSize, LongHash.FAST, 1);
    reclaimAll(stage);
  }

  private static void reclaimAll(Stage stage) {
    stage.reclaim();
    stage.reclaim();
    assertThat(stage.map().stats().pendingBytes()).as("bytes that a lookup holds up").isZero();
  }

  @SuppressWarnings("restricted")
  private static void fillWithNoise(Region region) {
    for (long block; (block = region.allocate(Region.SLAB_BYTES)) != 0; ) {
      MemorySegment.ofAddress(block).reinterpret(Region.SLAB_BYTES).fill(NOISE);
    }
  }
}
