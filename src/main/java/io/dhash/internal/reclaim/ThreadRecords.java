package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The thread records of one map, in an array that only grows. Lock-free.
 *
 * <p>A thread first tries its <em>home</em> record, which its id selects. So it need not register,
 * and usually gets the same record again. Plain calls take the records at even indexes, and
 * registrations and maintenance those at odd ones, so that a call never searches among records that
 * are held for long.
 *
 * <p>{@link Reclaimer} extends this class, rather than holding an instance, to save each call a
 * load.
 */
abstract sealed class ThreadRecords extends Validator permits Reclaimer {
  private static final VarHandle RECORDS =
      Fields.handle(MethodHandles.lookup(), "records", ThreadRecord[].class);

  /** Two even and two odd records. Every length is a power of two. */
  private static final int FIRST_LENGTH = 4;

  /**
   * Below this length, the array grows whenever two threads collide at a home record. From here on,
   * a thread looks for another free record first.
   */
  private static final int ROOMY_LENGTH = 16 * Runtime.getRuntime().availableProcessors();

  /**
   * Bounds the scan that each new epoch takes. A registration that finds no record in an array of
   * this length makes plain calls.
   */
  private static final int MAX_LENGTH_FOR_REGISTRATIONS = 2048;

  /** Keeps the search short in a full array, since a registration repeats it in every call. */
  private static final int PROBES_AT_MAX_LENGTH = 32;

  private final Supplier<ThreadRecord> factory;

  /**
   * The CAS in {@link #grow} publishes new records. A scan that follows a pin includes its record.
   */
  private volatile ThreadRecord[] records = {};

  private volatile boolean maintenanceRunning;

  ThreadRecords(long firstEpoch, Supplier<ThreadRecord> factory) {
    super(firstEpoch);
    this.factory = factory;
    grow(records);
  }

  /** All records, whether held or free. Do not change the array. */
  public final ThreadRecord[] records() {
    return records;
  }

  /**
   * Says whether a maintenance step is running, which borrows records. A collision with it does not
   * mean that there are too few, and to grow the array for it would make the calls of a
   * single-threaded program allocate.
   */
  public final void setMaintenanceRunning(boolean running) {
    maintenanceRunning = running;
  }

  /** The record that the calling thread's plain calls try first. */
  final ThreadRecord homeRecord() {
    ThreadRecord[] seen = records;
    return seen[home() & (seen.length - 1)];
  }

  /** Pins a record for a plain call, growing the array if need be. */
  final ThreadRecord pinEven(long epoch) {
    ThreadRecord home = homeRecord();
    return home.tryPin(epoch) ? home : pinElsewhere(epoch);
  }

  private ThreadRecord pinElsewhere(long epoch) {
    while (true) {
      ThreadRecord[] seen = records;
      // Try the home record again: maintenance may have borrowed it during the first try, and have
      // finished before the flag is read here.
      boolean mayProbe = maintenanceRunning || seen.length >= ROOMY_LENGTH;
      ThreadRecord record = probe(seen, home(), 1, epoch);
      if (record == null && (mayProbe || maintenanceRunning)) {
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

  /** Pins a record to be held for long. Returns null if too many registrations are online. */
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

  /**
   * Tries to pin {@code count} records in turn, all even or all odd. Returns null if each is held.
   */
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

  /** Doubles the array, unless another thread has replaced {@code seen} already. */
  private void grow(ThreadRecord[] seen) {
    ThreadRecord[] more = Arrays.copyOf(seen, Math.max(FIRST_LENGTH, 2 * seen.length));
    for (int i = seen.length; i < more.length; i++) {
      more[i] = factory.get();
    }
    RECORDS.compareAndSet(this, seen, more);
  }
}
