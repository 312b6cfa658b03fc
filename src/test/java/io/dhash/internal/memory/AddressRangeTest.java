package io.dhash.internal.memory;

import static io.dhash.internal.memory.Region.SLAB_BYTES;
import static io.dhash.testing.Eventually.eventually;
import static io.dhash.testing.ThisProcess.bytesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.LongMap;
import io.dhash.testing.Actor;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import io.dhash.testing.ThisProcess;
import java.io.File;
import java.lang.foreign.Arena;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a private region's addresses after its close. */
@SuppressWarnings({
  "ReachabilityFenceUsage", // After a failed assertion, the range may go.
  "UnnecessaryAsync" // An AtomicReference is a reference that a test can drop at a chosen point.
})
class AddressRangeTest {
  private static final long MIB = 1 << 20;
  private static final long BUDGET = 64 * MIB;
  private static final long TABLE = BUDGET / 4;

  /** Each test has limits of its own, and with them a pool of its own. */
  private final ProcessLimits limits = new ProcessLimits(new File("/proc"), System::nanoTime);

  @BeforeEach
  void needRangesToBeKept() {
    assumeTrue(Region.mayUseLinux() && limits.canKeepRange());
  }

  @Test
  void aClosedRegionIsReadOnlyWhereItWasOpenAndInaccessibleElsewhere() {
    Region region = Region.open(BUDGET, limits);
    assertThat(region.staysReadable()).isTrue();
    List<Long> blocks = writeToEveryKindOfBlock(region);
    region.close();
    for (long block : blocks) {
      assertThat(ThisProcess.permissionsAt(block)).isEqualTo("r--p");
      assertThat(Memory.loadVolatile(block, 0)).isZero();
    }
    assertThat(ThisProcess.permissionsAt(region.base() + BUDGET)).isEqualTo("---p");
    Reference.reachabilityFence(region);
  }

  @Test
  void theNextRegionOfThatSizeGetsTheSameBlocksZeroedAndWritable() {
    Region first = Region.open(BUDGET, limits);
    List<Long> blocks = writeToEveryKindOfBlock(first);
    first.close();
    Region larger = Region.open(2 * BUDGET, limits);
    Region smaller = Region.open(BUDGET / 2, limits);
    Region second = Region.open(BUDGET, limits);
    Region third = Region.open(BUDGET, limits);
    assertThat(List.of(larger.base(), smaller.base(), third.base())).doesNotContain(first.base());
    assertThat(second.staysReadable()).isTrue();
    assertThat(writeToEveryKindOfBlock(second)).isEqualTo(blocks);
    List.of(larger, smaller, second, third).forEach(Region::close);
    Reference.reachabilityFence(first);
  }

  @Test
  void aRangeIsUnmappedOnlyWhenEveryRegionThatUsedItIsUnreachable() {
    AtomicReference<Region> first = new AtomicReference<>(Region.open(BUDGET, limits));
    List<Long> blocks = writeToEveryKindOfBlock(first.get());
    first.get().close();
    // The second region opens less than the first did.
    awaitCollection(openAndClose());
    for (long block : blocks) {
      assertThat(ThisProcess.permissionsAt(block)).isEqualTo("r--p");
    }
    first.set(null);
    eventually(
        () -> {
          System.gc();
          assertThat(blocks).noneMatch(block -> ThisProcess.permissionsAt(block).equals("r--p"));
        });
  }

  @Test
  void aRangeInUseSurvivesTheCollectionOfItsFormerUser() {
    AtomicReference<Region> first = new AtomicReference<>(Region.open(BUDGET, limits));
    first.get().close();
    Region second = Region.open(BUDGET, limits);
    assertThat(second.base()).isEqualTo(first.get().base());
    awaitCollection(new WeakReference<>(first.getAndSet(null)));
    assertThat(ThisProcess.permissionsAt(second.allocate(SLAB_BYTES))).isEqualTo("rw-p");
    second.close();
  }

  /** A close does this when it cannot start a thread to wait for the readers. */
  @Test
  void aRangeThatIsReleasedUnderANativeReaderIsLeftForThatReaderToUnmap() {
    AddressRange range =
        Objects.requireNonNull(AddressRange.reserve(new Account(limits), BUDGET, 1, false));
    long users = Arena.global().allocate(Long.BYTES, Long.BYTES).address();
    Memory.storePlain(users, 0, 2);
    range.countUsersAt(users);
    AtomicReference<Object> token = new AtomicReference<>(range.keepMapped());
    assertThat(range.tryEndSharing()).isFalse();
    range.release();
    assertThat(Memory.loadVolatile(users, 0)).isEqualTo(2);
    token.set(null);
    eventually(
        () -> {
          System.gc();
          assertThat(Memory.loadVolatile(users, 0)).isOne();
        });
    assertThat(Linux.protect(range.address(), BUDGET, Linux.PROT_READ)).as("still mapped").isTrue();
    Linux.unmap(range.address(), BUDGET);
  }

  private WeakReference<Region> openAndClose() {
    Region region = Region.open(BUDGET, limits);
    assertThat(region.allocate(1)).isPositive();
    region.close();
    return new WeakReference<>(region);
  }

  /** Also waits until the cleaner has run an action that became due after the region's. */
  private static void awaitCollection(WeakReference<Region> region) {
    eventually(
        () -> {
          System.gc();
          assertThat(region.get()).isNull();
        });
    AtomicInteger cleanups = new AtomicInteger();
    var _ = new WeakReference<>(NativeAccess.whenUnreachable(cleanups::incrementAndGet));
    eventually(
        () -> {
          System.gc();
          assertThat(cleanups).hasValue(1);
        });
  }

  /** Returns a slab, a table and an annex, each of which was zero. It uses up the high zone. */
  private static List<Long> writeToEveryKindOfBlock(Region region) {
    long table = region.allocate(BUDGET / 2);
    long other = region.allocate(BUDGET / 2);
    region.free(other, BUDGET / 2);
    long annex = region.allocate(TABLE);
    assertThat(annex - region.base())
        .matches(at -> at < 0 || at >= ((MappedRegion) region).bytes());
    List<Long> blocks = List.of(region.allocate(SLAB_BYTES), table, annex);
    for (long block : blocks) {
      assertThat(block).isPositive();
      assertThat(Memory.addVolatile(block, 0, 1)).isZero();
    }
    return blocks;
  }

  @ParameterizedTest
  @ValueSource(classes = {StaleReads.class, PagesGo.class, Cycles.class})
  void inAJvmOfItsOwn(Class<?> program) {
    try (Child jvm = new Child(Jvm.command(program.getName()))) {
      assertThat(jvm.finish()).isEmpty();
    }
  }

  /** A read that faults would end the JVM, or throw an {@code InternalError}. */
  static final class StaleReads {
    private static final int ROUNDS = 3000;

    public static void main(String[] arguments) {
      Region first = Region.open(BUDGET);
      long[] blocks = writeToEveryKindOfBlock(first).stream().mapToLong(block -> block).toArray();
      first.close();
      AtomicInteger rounds = new AtomicInteger();
      Actor.inParallel(
          2,
          id -> {
            while (rounds.get() < ROUNDS) {
              if (id == 0) {
                reuse(first, rounds.incrementAndGet());
              } else {
                read(blocks);
              }
            }
          });
      Reference.reachabilityFence(first);
    }

    private static void reuse(Region first, int round) {
      Region next = Region.open(BUDGET);
      assertThat(next.base()).isEqualTo(first.base());
      if (round % 10 == 0) {
        writeToEveryKindOfBlock(next);
      } else {
        Memory.storePlain(next.allocate(1), 0, 1);
      }
      next.close();
    }

    private static void read(long[] blocks) {
      for (long block : blocks) {
        if (Memory.loadVolatile(block, 0) >>> 1 != 0) {
          throw new AssertionError("a value that nobody has written");
        }
      }
    }
  }

  /** The close alone returns the pages, and what they count against {@code ulimit -d}. */
  static final class PagesGo {
    public static void main(String[] arguments) {
      Region region = Region.open(BUDGET);
      List<Long> blocks = writeToEveryKindOfBlock(region);
      region.prefault(blocks.get(1), BUDGET / 2);
      region.prefault(blocks.get(2), TABLE);
      for (long slab; (slab = region.allocate(SLAB_BYTES)) != 0; ) {
        region.prefault(slab, SLAB_BYTES);
      }
      long resident = bytesOf("RssAnon");
      long data = bytesOf("VmData");
      region.close();
      assertThat(resident - bytesOf("RssAnon")).isGreaterThan(BUDGET * 9 / 10);
      assertThat(data - bytesOf("VmData")).isGreaterThan(BUDGET * 9 / 10);
      Reference.reachabilityFence(region);
    }
  }

  /** The closed maps stay reachable, so no collection helps until they are dropped. */
  static final class Cycles {
    /** Far more address space than the JVM takes for itself meanwhile. */
    private static final long LARGE_BUDGET = 16 * 1024 * MIB;

    public static void main(String[] arguments) {
      List<LongMap> closed = new ArrayList<>();
      cycle(closed);
      long addresses = bytesOf("VmSize");
      int mappings = ThisProcess.lines("maps").size();
      while (closed.size() <= 1000) {
        cycle(closed);
      }
      assertThat(bytesOf("VmSize")).isLessThan(addresses + LARGE_BUDGET);
      // The JVM maps a little too, as it starts and ends threads.
      assertThat(ThisProcess.lines("maps")).hasSizeLessThan(mappings + 30);
      closed.clear();
      eventually(
          () -> {
            System.gc();
            assertThat(bytesOf("VmSize")).isLessThan(addresses - LARGE_BUDGET);
          });
    }

    private static void cycle(List<LongMap> closed) {
      try (LongMap map = LongMap.builder().maxBytes(LARGE_BUDGET).build()) {
        map.put(closed.size(), 1);
        assertThat(map.size()).isOne();
        closed.add(map);
      }
    }
  }
}
