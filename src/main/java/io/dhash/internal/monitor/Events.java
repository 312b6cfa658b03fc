package io.dhash.internal.monitor;

import io.dhash.internal.memory.OptionalModules;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Event;
import jdk.jfr.EventType;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/**
 * Reports a map's events to Java Flight Recorder. Loading an event class starts JFR's machinery,
 * which takes a long time, so none is loaded until a recorder exists. In a runtime without {@code
 * jdk.jfr}, none is ever loaded.
 */
@SuppressWarnings({"UnusedVariable", "NullAway.Init"}) // JFR reads the fields.
public final class Events {
  /**
   * Whether the runtime has JFR, once that is known. Threads that race store the same value. This
   * is not a constant, because a writer may be the first to ask, and a class initializer that
   * overflows that writer's stack would make every later rebuild fail.
   */
  private static @Nullable Boolean hasJfr;

  private Events() {}

  private static boolean hasRecorder() {
    Boolean known = hasJfr;
    if (known == null) {
      known = OptionalModules.isReadable("jdk.jfr");
      hasJfr = known;
    }
    return known && FlightRecorder.isInitialized();
  }

  public static void rebuilt(
      String cause, long oldBuckets, long newBuckets, String hash, long elapsedNanos) {
    // A writer's call can finish a rebuild, so allocate the event only if it will be recorded.
    if (hasRecorder() && Rebuild.TYPE.isEnabled()) {
      Rebuild event = new Rebuild();
      event.cause = cause;
      event.oldBuckets = oldBuckets;
      event.newBuckets = newBuckets;
      event.hash = hash;
      event.elapsed = elapsedNanos;
      event.commit();
    }
  }

  public static void flooded(int chainLength, String oldHash, String newHash) {
    if (hasRecorder()) {
      Flood event = new Flood();
      event.chainLength = chainLength;
      event.oldHash = oldHash;
      event.newHash = newHash;
      event.commit();
    }
  }

  public static void stalled(String reader, long pendingBytes) {
    if (hasRecorder()) {
      StalledReader event = new StalledReader();
      event.reader = reader;
      event.pendingBytes = pendingBytes;
      event.commit();
    }
  }

  @Name("io.dhash.Rebuild")
  @Label("Rebuild")
  @Category("dhash")
  @StackTrace(false)
  static final class Rebuild extends Event {
    static final EventType TYPE = EventType.getEventType(Rebuild.class);

    @Label("Cause")
    String cause;

    @Label("Old Buckets")
    long oldBuckets;

    @Label("New Buckets")
    long newBuckets;

    @Label("Hash")
    String hash;

    @Label("Elapsed")
    @Timespan
    long elapsed;
  }

  @Name("io.dhash.Flood")
  @Label("Collision Flood")
  @Category("dhash")
  @StackTrace(false)
  static final class Flood extends Event {
    @Label("Chain Length")
    int chainLength;

    @Label("Old Hash")
    String oldHash;

    @Label("New Hash")
    String newHash;
  }

  @Name("io.dhash.StalledReader")
  @Label("Stalled Reader")
  @Category("dhash")
  @StackTrace(false)
  static final class StalledReader extends Event {
    @Label("Reader")
    String reader;

    @Label("Pending")
    @DataAmount
    long pendingBytes;
  }
}
