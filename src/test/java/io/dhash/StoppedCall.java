package io.dhash;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import java.util.concurrent.CompletableFuture;

/**
 * A named thread that has stopped inside a call, and so holds up the reclamation of that map until
 * it is resumed.
 */
final class StoppedCall implements AutoCloseable {
  /** The default hash, made {@link #stoppable}. */
  static final LongHash HASH = stoppable(LongHash.FAST);

  private static final ScopedValue<Gate> GATE = ScopedValue.newInstance();

  private final Gate gate = new Gate();
  private final Actor thread;
  private final CompletableFuture<?> call;

  private StoppedCall(String name, Runnable stopping) {
    thread = new Actor(name);
    call = thread.start(() -> ScopedValue.where(GATE, gate).run(stopping));
    gate.awaitHeld();
  }

  /** Returns a hash with the same results, inside which a call can be stopped. */
  static LongHash stoppable(LongHash hash) {
    return (key, seed) -> {
      if (GATE.isBound()) {
        GATE.get().holdFirst();
      }
      return hash.hash(key, seed);
    };
  }

  /** Stops a lookup in the map's hash, which must be {@link #stoppable}. */
  static StoppedCall in(LongOperations map, String name) {
    return new StoppedCall(name, () -> map.getAll(new long[] {1}, new long[1]));
  }

  /** Stops a read of a key, which must be present, in its callback. */
  static StoppedCall in(BytesOperations map, byte[] key, String name) {
    return new StoppedCall(name, () -> map.read(key, _ -> GATE.get().holdFirst()));
  }

  /** Lets the call go on, and waits until it has returned. */
  void resume() {
    gate.open();
    Actor.finish(call);
  }

  @Override
  public void close() {
    try (thread) {
      resume();
    }
  }
}
