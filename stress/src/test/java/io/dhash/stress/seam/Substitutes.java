package io.dhash.stress.seam;

import io.dhash.internal.hash.Seeds;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Validator;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * What the library calls, under a {@link Rewriter}, in place of the methods that would make a run
 * differ from the last. On a thread that belongs to no {@link Stage}, they are the originals.
 */
public final class Substitutes {
  private Substitutes() {}

  /** Replaces nothing: it comes before each volatile or atomic access to the Java heap. */
  public static void beforeHeapAccess() {
    Stage stage = Stage.current();
    if (stage != null) {
      stage.beforeHeapAccess();
    }
  }

  public static long nanoTime() {
    Stage stage = Stage.current();
    return stage == null ? System.nanoTime() : stage.nanoTime();
  }

  public static void parkNanos(long nanos) {
    Stage stage = Stage.current();
    if (stage == null) {
      LockSupport.parkNanos(nanos);
    } else {
      stage.park();
    }
  }

  public static long next() {
    Stage stage = Stage.current();
    return stage == null ? Seeds.next() : stage.nextSeed();
  }

  public static int nextInt(ThreadLocalRandom random, int bound) {
    Stage stage = Stage.current();
    return (stage == null ? random : stage.random).nextInt(bound);
  }

  /** Lets a stage turn optimistic lookups off; see {@link Stage#pinLookups}. */
  public static boolean permitsReads(long stamp) {
    Stage stage = Stage.current();
    return (stage == null || !stage.pinsLookups()) && Validator.permitsReads(stamp);
  }

  /** Does the same for the handles that are made from then on. */
  public static boolean staysReadable(Region region) {
    Stage stage = Stage.current();
    return (stage == null || !stage.pinsLookups()) && region.staysReadable();
  }
}
