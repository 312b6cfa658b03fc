package io.dhash.internal.reclaim;

import java.util.List;
import java.util.stream.Stream;

/**
 * Readers that have no {@link Slot}, since they are not Java or not in this JVM. They read a copy
 * of the epoch, and announce it in native memory. Only {@link #laggards} needs no slot.
 */
public interface Guests {
  /** For a map that is not shared. */
  Guests NONE = new Guests() {};

  /** Whether every guest is idle or has announced this epoch. */
  default boolean haveAnnounced(long epoch) {
    return true;
  }

  /** Lets the guests see an epoch that has begun, unless they see a later one. */
  default void publish(long epoch) {}

  /** Takes offline the guests that have not announced this epoch, and never will. */
  default void evictDead(long epoch) {}

  /** Names the guests that have not announced this epoch. */
  default List<String> laggards(long epoch) {
    return List.of();
  }

  /** The guests of both. */
  static Guests both(Guests first, Guests second) {
    return new Guests() {
      @Override
      public boolean haveAnnounced(long epoch) {
        return first.haveAnnounced(epoch) && second.haveAnnounced(epoch);
      }

      @Override
      public void publish(long epoch) {
        first.publish(epoch);
        second.publish(epoch);
      }

      @Override
      public void evictDead(long epoch) {
        first.evictDead(epoch);
        second.evictDead(epoch);
      }

      @Override
      public List<String> laggards(long epoch) {
        return Stream.concat(first.laggards(epoch).stream(), second.laggards(epoch).stream())
            .toList();
      }
    };
  }
}
