package io.dhash.internal.share;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.dhash.internal.layout.Layout.Outcome;
import io.dhash.internal.layout.Layout.Upcall;
import io.dhash.internal.memory.MappedRegion;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import java.lang.System.Logger.Level;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * The upcall stubs through which native code writes to a map. One table of stubs serves all maps
 * and is never freed, so a call that races with a close still has a stub to return through.
 */
public final class Upcalls {
  /** Every stub takes a map's anchor and four more words. */
  private static final FunctionDescriptor SIGNATURE =
      FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);

  private static final long TABLE = newTable();

  /**
   * Each map's target, by the address of its anchor. A change copies the map, so a call neither
   * locks nor boxes.
   */
  private static volatile Long2ObjectHashMap<Target> targets = new Long2ObjectHashMap<>();

  /** One map's writes. */
  @FunctionalInterface
  public interface Target {
    /** Does an {@link Upcall}, and returns its {@link Outcome}. */
    int call(int upcall, long a, long b, long c, long d);
  }

  private Upcalls() {}

  static long table() {
    return TABLE;
  }

  static synchronized void register(long anchor, Target target) {
    Long2ObjectHashMap<Target> more = new Long2ObjectHashMap<>(targets);
    more.put(anchor, target);
    targets = more;
  }

  static synchronized void unregister(long anchor) {
    Long2ObjectHashMap<Target> fewer = new Long2ObjectHashMap<>(targets);
    fewer.remove(anchor);
    targets = fewer;
  }

  /**
   * Runs an upcall. It catches everything, since an exception that left an upcall would end the
   * JVM.
   */
  @SuppressWarnings("UnusedMethod") // The stubs call it.
  private static int dispatch(int upcall, long anchor, long a, long b, long c, long d) {
    try {
      Target target = targets.get(anchor);
      return target == null ? Outcome.CLOSED : target.call(upcall, a, b, c, d);
    } catch (Throwable failure) {
      try {
        System.getLogger("io.dhash").log(Level.WARNING, "A write from native code failed", failure);
      } catch (Throwable outOfHeapOrStack) {
        // The caller still gets its error code.
      }
      return Outcome.FAILED;
    }
  }

  @SuppressWarnings("restricted")
  private static long newTable() {
    MethodHandle dispatch;
    try {
      dispatch =
          MethodHandles.lookup()
              .findStatic(
                  Upcalls.class,
                  "dispatch",
                  SIGNATURE.toMethodType().insertParameterTypes(0, int.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no method dispatch", e);
    }
    // A child of fork has no JVM to call, and a write there could damage its parent's file. So the
    // table is hidden from children: dhash.h does not try the call, and any other caller finds null
    // pointers. Hiding works on whole pages, and a slab's size is a multiple of every supported
    // page size.
    long table = Arena.global().allocate(Region.SLAB_BYTES, Region.SLAB_BYTES).address();
    MappedRegion.hideFromChildren(table, Region.SLAB_BYTES);
    for (int upcall = 0; upcall < Upcall.COUNT; upcall++) {
      MethodHandle bound = MethodHandles.insertArguments(dispatch, 0, upcall);
      long stub = Linker.nativeLinker().upcallStub(bound, SIGNATURE, Arena.global()).address();
      Memory.storePlain(table, upcall * Long.BYTES, stub);
    }
    return table;
  }
}
