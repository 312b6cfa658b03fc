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
 * and usually gets the same record again. The record at index 0 is nobody's home, and is
 * kept for maintenance, whose steps are long.
 *
 * <p>{@link Reclaimer} extends this class, rather than holding an instance, to save each call a
 * load.
 */
abstract class ThreadRecords {
  private static final VarHandle RECORDS =
      Fields.handle(MethodHandles.lookup(), "records", ThreadRecord[].class);

  /** The number of homes is always a power of two. */
  private static final int FIRST_HOMES = 2;

  /**
   * With fewer homes than this, their number doubles whenever two threads collide at one. From here
   * on, a thread looks for another free record first.
   */
  private static final int ROOMY_HOMES = 16 * Runtime.getRuntime().availableProcessors();

  private final Supplier<ThreadRecord> factory;

  /**
   * The CAS in {@link #grow} publishes new records. A scan that follows a pin includes its record.
   */
  private volatile ThreadRecord[] records = {};

  private volatile boolean maintenanceRunning;

  ThreadRecords(Supplier<ThreadRecord> factory) {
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

  /** The calling thread's home record, as of now. */
  public final ThreadRecord homeRecord() {
    return near(records, 0);
  }

  /** Pins the home record or else another, growing the array if need be. */
  final ThreadRecord pinAny(long epoch) {
    ThreadRecord home = homeRecord();
    return home.tryPin(epoch) ? home : pinElsewhere(epoch);
  }

  final ThreadRecord pinForMaintenance(long epoch) {
    ThreadRecord first = records[0];
    return first.tryPin(epoch) ? first : pinAny(epoch);
  }

  private ThreadRecord pinElsewhere(long epoch) {
    while (true) {
      ThreadRecord[] seen = records;
      // Try the home record again: maintenance may have borrowed it during the first try, and have
      // finished before the flag is read here.
      boolean mayProbe = maintenanceRunning || homes(seen) >= ROOMY_HOMES;
      ThreadRecord record = probe(seen, 1, epoch);
      if (record == null && (mayProbe || maintenanceRunning)) {
        record = probe(seen, homes(seen), epoch);
      }
      if (record == null) {
        grow(seen);
        record = probe(records, 2 * homes(seen), epoch);
      }
      if (record != null) {
        return record;
      }
    }
  }

  private static int homes(ThreadRecord[] among) {
    return among.length - 1;
  }

  /** The record that lies so many places after the calling thread's home. */
  private static ThreadRecord near(ThreadRecord[] among, int distance) {
    return among[1 + (((int) Thread.currentThread().threadId() + distance) & (homes(among) - 1))];
  }

  /** Tries to pin {@code count} records, from the home on. Returns null if each is held. */
  private static @Nullable ThreadRecord probe(ThreadRecord[] among, int count, long epoch) {
    for (int i = 0; i < count; i++) {
      ThreadRecord record = near(among, i);
      if (record.state == ThreadRecord.FREE && record.tryPin(epoch)) {
        return record;
      }
    }
    return null;
  }

  /** Doubles the homes, unless another thread has replaced {@code seen} already. */
  private void grow(ThreadRecord[] seen) {
    ThreadRecord[] more = Arrays.copyOf(seen, 1 + Math.max(FIRST_HOMES, 2 * homes(seen)));
    for (int i = seen.length; i < more.length; i++) {
      more[i] = factory.get();
    }
    RECORDS.compareAndSet(this, seen, more);
  }
}
