package io.dhash.internal.reclaim;

import java.util.List;
import java.util.stream.Stream;

/**
 * Readers that have no {@link ThreadRecord}, since they are not Java or not in this JVM. They read
 * a copy of the epoch, and announce it in native memory. Only {@link #laggards} needs no thread
 * record.
 */
public interface ExternalReaders {
  /** For a map that is not shared. */
  ExternalReaders NONE = new ExternalReaders() {};

  /** Whether every external reader is idle or has announced this epoch. */
  default boolean haveAnnounced(long epoch) {
    return true;
  }

  /** Lets the external readers see an epoch that has begun, unless they see a later one. */
  default void publish(long epoch) {}

  /** Takes offline the external readers that have not announced this epoch, and never will. */
  default void evictDead(long epoch) {}

  /** Names the external readers that have not announced this epoch. */
  default List<String> laggards(long epoch) {
    return List.of();
  }

  /** The external readers of both. */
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
