package io.dhash.internal.reclaim;

import java.util.List;
import java.util.stream.Stream;

/**
 * Readers that have no {@link ThreadRecord}, because they run in native code or in another JVM.
 * They read a copy of the epoch, and announce it in native memory. These methods touch that memory,
 * so the caller must hold a thread record for all but {@link #laggards}.
 */
public interface ExternalReaders {
  /** For a map that is not shared. */
  ExternalReaders NONE = new ExternalReaders() {};

  /** Whether every external reader is idle or has announced this epoch. */
  default boolean haveAnnounced(long epoch) {
    return true;
  }

  /**
   * Copies a new epoch to where the external readers see it, unless a later one is there already.
   */
  default void publish(long epoch) {}

  /** Takes offline the external readers that have died without announcing this epoch. */
  default void evictDead(long epoch) {}

  /** Names the external readers that have not announced this epoch. */
  default List<String> laggards(long epoch) {
    return List.of();
  }

  /** Combines two sets of external readers into one. */
  static ExternalReaders both(ExternalReaders first, ExternalReaders second) {
    return new ExternalReaders() {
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
