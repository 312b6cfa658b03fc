package io.dhash.internal.map;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.RebuildRequest;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.share.Upcalls;
import java.lang.ref.Reference;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How calls get into one map, either as plain calls or through one handle. Every call but an
 * optimistic lookup lies between {@link #enter} and {@link #exit}, which keep the memory from being
 * freed, and also keep the cleaner from closing the map as unreachable.
 */
public final class MapAccess {
  public final LongEngine engine;
  public final Lifetime lifetime;
  public final RecursionGuard guard;
  private final Reclaimer reclaimer;
  private final Function<String, RuntimeException> fullException;

  /** The handle's registration, or null in the access for plain calls. */
  private final @Nullable FastPathRegistration registration;

  /**
   * Makes the access for plain calls. {@code fullException} makes the exception that a full map
   * throws.
   */
  public MapAccess(
      LongEngine engine, Lifetime lifetime, Function<String, RuntimeException> fullException) {
    this.engine = engine;
    this.lifetime = lifetime;
    this.reclaimer = engine.reclaimer();
    this.guard = new RecursionGuard(reclaimer);
    this.fullException = fullException;
    this.registration = null;
  }

  private MapAccess(MapAccess map) {
    this.engine = map.engine;
    this.lifetime = map.lifetime;
    this.reclaimer = map.reclaimer;
    this.guard = map.guard;
    this.fullException = map.fullException;
    this.registration = new FastPathRegistration(engine, guard);
  }

  public MapAccess forNewHandle() {
    checkOpen();
    return new MapAccess(this);
  }

  /** The registration of a handle's access. */
  public FastPathRegistration registration() {
    return Objects.requireNonNull(registration);
  }

  /**
   * Begins a call. Throws if the map or the handle is closed, or the handle is another thread's.
   */
  public ThreadRecord enter() {
    FastPathRegistration own = registration;
    return own == null ? reclaimer.pin() : own.enter();
  }

  /** Ends the call for which {@link #enter} returned {@code thread}. */
  @SuppressWarnings("ReachabilityFenceUsage") // Callers call this from a finally block.
  public void exit(ThreadRecord thread) {
    FastPathRegistration own = registration;
    if (own == null) {
      reclaimer.unpin(thread);
    } else {
      own.exit(thread);
    }
    Reference.reachabilityFence(this);
  }

  /** Throws what {@link #enter} would. It writes nothing, except in the first call of a handle. */
  public void checkOpen() {
    if (registration == null) {
      reclaimer.checkOpen();
    } else {
      registration.checkUsable();
    }
  }

  /** The exception for a call that has found no memory. */
  public RuntimeException full() {
    return fullException.apply(engine.describeShortage());
  }

  /** Returns the address for native readers, whose writes go to that target. */
  public long share(Upcalls.Target writes) {
    try {
      return lifetime.sharing().address(writes);
    } catch (RegionFull full) {
      throw full();
    }
  }

  public Statistics statistics() {
    ThreadRecord thread = enter();
    try {
      return engine.statistics(thread);
    } finally {
      exit(thread);
    }
  }

  /** What a map's {@code toString} says of it. It never throws, and touches no native memory. */
  public String describe(long size) {
    Region region = engine.allocator().region();
    return reclaimer.isClosed()
        ? "closed"
        : "size="
            + size
            + ", committedBytes="
            + region.committedBytes()
            + ", maxBytes="
            + region.budget();
  }

  /** Rebuilds with a fresh seed, and returns when that is done. */
  public void reseed() {
    request(RebuildRequest::reseed);
  }

  /** Checks the arguments of a rebuild with these settings, and returns when it is done. */
  public void rebuild(long expectedSize, Hasher hasher, int threads) {
    Arguments.inRange("expectedSize", expectedSize, 0, engine.capacity());
    Arguments.inRange("threads", threads, 1, RebuildCoordinator.MAX_MOVERS);
    Hasher present = engine.coordinator().current().shape.hasher();
    if (!engine.coordinator().canChangeHash()) {
      if (!hasher.equals(present)) {
        throw new IllegalArgumentException(
            "hash must be the one that the map was built with (%s): the RELATIVISTIC engine can only resize"
                .formatted(present.name()));
      }
    } else if (hasher.isCustom()) {
      // A rebuild cannot be undone, so try a user's hash on every key first, in case it throws.
      for (LongCursor keys = new LongCursor(this, engine.quickWalk()); keys.next(); ) {
        var _ = hasher.function().applyAsLong(keys.key(), 0);
      }
    }
    request(request -> request.rebuild(expectedSize, hasher, threads));
  }

  private void request(Consumer<RebuildRequest<?>> call) {
    try {
      call.accept(new RebuildRequest<>(engine.coordinator()));
    } catch (RegionFull full) {
      throw full();
    } finally {
      Reference.reachabilityFence(this);
    }
  }
}
