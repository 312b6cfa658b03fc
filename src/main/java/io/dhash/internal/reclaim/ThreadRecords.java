package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The slots of one map. A thread starts looking at the one that its id points to, so it needs no
 * registration and usually gets the same slot again. Plain calls take even slots, and registrations
 * and maintenance odd ones, so that a call never searches among slots that are held for long.
 * Lock-free.
 *
 * <p>{@link Reclaimer} extends this, rather than holding one, to save each call a load.
 */
abstract class ThreadRecords {
  private static final VarHandle RECORDS =
      Fields.handle(MethodHandles.lookup(), "records", ThreadRecord[].class);

  private static final int FIRST_LENGTH = 4;

  /** Up to here, two threads that meet at a slot are reason enough to grow. */
  private static final int ROOMY_LENGTH = 16 * Runtime.getRuntime().availableProcessors();

  /** Bounds what each grace period scans. Registrations that find no slot make plain calls. */
  private static final int MAX_LENGTH_FOR_REGISTRATIONS = 2048;

  private static final int PROBES_AT_MAX_LENGTH = 32;

  private final Supplier<ThreadRecord> factory;
  private volatile ThreadRecord[] records = {};
  private volatile boolean visited;

  ThreadRecords(Supplier<ThreadRecord> factory) {
    this.factory = factory;
    grow(records);
  }

  /** Every slot that has ever been pinned. Do not change the array. */
  public final ThreadRecord[] records() {
    return records;
  }

  /**
   * Says whether maintenance is in the slots. Meeting it there is no sign of too few, and to grow
   * for it would make a lone thread's calls allocate.
   */
  public final void setVisited(boolean byMaintenance) {
    visited = byMaintenance;
  }

  final ThreadRecord pinEven(long epoch) {
    ThreadRecord[] seen = records;
    ThreadRecord home = seen[home() & (seen.length - 1)];
    return home.tryPin(epoch) ? home : pinElsewhere(epoch);
  }

  private ThreadRecord pinElsewhere(long epoch) {
    while (true) {
      ThreadRecord[] seen = records;
      // Home is tried again, since a visit may have ended between the first try and this load.
      boolean mayShare = visited || seen.length >= ROOMY_LENGTH;
      ThreadRecord record = probe(seen, home(), 1, epoch);
      if (record == null && (mayShare || visited)) {
        record = probe(seen, home(), seen.length / 2, epoch);
      }
      if (record == null) {
        grow(seen);
        record = probe(records, home(), seen.length, epoch);
      }
      if (record != null) {
        return record;
      }
    }
  }

  /** Returns null if too many registrations are online. */
  final @Nullable ThreadRecord pinOdd(long epoch) {
    while (true) {
      ThreadRecord[] seen = records;
      boolean atMax = seen.length >= MAX_LENGTH_FOR_REGISTRATIONS;
      ThreadRecord record =
          probe(seen, home() + 1, atMax ? PROBES_AT_MAX_LENGTH : seen.length / 2, epoch);
      if (record != null || atMax) {
        return record;
      }
      grow(seen);
    }
  }

  private static int home() {
    return 2 * (int) Thread.currentThread().threadId();
  }

  private static @Nullable ThreadRecord probe(
      ThreadRecord[] among, int start, int count, long epoch) {
    for (int i = 0; i < count; i++) {
      ThreadRecord record = among[(start + 2 * i) & (among.length - 1)];
      if (record.state == ThreadRecord.FREE && record.tryPin(epoch)) {
        return record;
      }
    }
    return null;
  }

  private void grow(ThreadRecord[] seen) {
    ThreadRecord[] more = Arrays.copyOf(seen, Math.max(FIRST_LENGTH, 2 * seen.length));
    for (int i = seen.length; i < more.length; i++) {
      more[i] = factory.get();
    }
    RECORDS.compareAndSet(this, seen, more);
  }
}
