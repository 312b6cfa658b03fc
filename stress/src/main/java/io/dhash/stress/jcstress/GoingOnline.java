package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.ThreadCaches;
import io.dhash.internal.memory.Budget;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Registration;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/**
 * A reader that takes a thread record either misses what is being unlinked or holds up its grace
 * period (G7). Through a map, a cell's reuse comes too long after the scan for a missing fence to
 * show, so this races the reclaimer that all engines share.
 */
@JCStressTest
@Outcome(
    id = "call, linked, held up",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The reader came first.")
@Outcome(
    id = "handle, linked, held up",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The reader came first.")
@Outcome(
    id = "call, unlinked, passed",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The scans came first.")
@Outcome(
    id = "handle, unlinked, passed",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The scans came first.")
@Outcome(
    id = "(call|handle), unlinked, held up",
    expect = ACCEPTABLE,
    desc = "The reader came between.")
@State
public class GoingOnline {
  /** Each sample has a word of its own. Far fewer than this exist at a time. */
  private static final int WORDS = 1 << 16;

  private static final Region REGION = Region.open(Budget.usable(WORDS * Memory.CACHE_LINE));
  private static final long BLOCK = REGION.allocate(WORDS * Memory.CACHE_LINE);
  private static final AtomicInteger SAMPLES = new AtomicInteger();

  private final int number = SAMPLES.getAndIncrement() & (WORDS - 1);
  private final long link = BLOCK + (long) number * Memory.CACHE_LINE;
  private final NativeAllocator allocator = new NativeAllocator(REGION, BareRecord::new);
  private final Reclaimer reclaimer = allocator.reclaimer();
  private final Registration registration = new Registration(reclaimer);
  private final ThreadRecord collector = reclaimer.pin();

  public GoingOnline() {
    Memory.storeRelease(link, 0, 1);
  }

  /** It never leaves, as if it were still using what the link named. */
  @Actor
  public void read(LLL_Result result) {

    boolean viaHandle = number % 2 == 0;
    var _ = viaHandle ? registration.enter() : reclaimer.pin();
    result.r2 = Memory.loadVolatile(link, 0) == 1 ? "linked" : "unlinked";
    result.r1 = viaHandle ? "handle" : "call";
  }

  @Actor
  public void unlinkAndCollect(LLL_Result result) {
    Memory.casVolatile(link, 0, 1, 0);
    long retiredIn = reclaimer.epoch();
    allocator.collect(collector);
    result.r3 = reclaimer.epoch() <= retiredIn + 1 ? "held up" : "passed";
  }

  private static final class BareRecord extends ThreadCaches {}
}
