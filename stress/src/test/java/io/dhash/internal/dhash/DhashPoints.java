package io.dhash.internal.dhash;

import static io.dhash.stress.seam.Probe.Access.CAS;
import static io.dhash.stress.seam.Probe.Access.LOAD_VOLATILE;
import static io.dhash.stress.seam.Probe.Access.STORE_RELEASE;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.seam.Point;
import io.dhash.stress.subject.Specimen;

/** The steps of the DHASH engine at which tests pause a thread, and a view of its nodes. */
public final class DhashPoints {
  // A lookup on the slow path.
  public static final Point ENTERS_LIST =
      Point.any(LOAD_VOLATILE).in("Nodes.link").in("DynamicTable.find");
  public static final Point READS_HAZARD_SLOT = Point.any(LOAD_VOLATILE).in("Table.hazard");

  // An insert.
  public static final Point INSTALLS_DESCRIPTOR =
      Point.any(CAS).in("Dcss.link").storing("a descriptor", Links::isDescriptor);
  public static final Point READS_GUARD = Point.any(LOAD_VOLATILE).in("Dcss.link");
  public static final Point RESOLVES_DESCRIPTOR =
      Point.any(CAS).in("Dcss.link").storing("a link", link -> !Links.isDescriptor(link));
  public static final Point HELPS_TO_RESOLVE = Point.any(CAS).in("Nodes.casLink").in("Dcss.help");

  // A removal.
  public static final Point SWAPS_VALUE = Point.any(CAS).in("Nodes.casValue");
  public static final Point SETS_LOGIC_RM = setting("LOGIC_RM", Links.LOGIC_RM);

  // A move, in its order.
  public static final Point BEGINS_REBUILD = Point.any(CAS).in("Table.beginLane");
  public static final Point FILLS_HAZARD_SLOT =
      Point.any(STORE_RELEASE).in("Table.setHazard").storing("a node", node -> node != 0);
  public static final Point SETS_IN_HAZARD = setting("IN_HAZARD", Links.IN_HAZARD);
  public static final Point LEAVES_OLD_LIST =
      Point.any(CAS).in("detach").storing("no flag", link -> (link & Links.LEAVING) == 0);

  /** The first of these clears IN_HAZARD, and the next puts the node into its new list. */
  public static final Point RELINKS = Point.any(CAS).in("attach").outside("seek");

  public static final Point CLEARS_HAZARD_SLOT =
      Point.any(STORE_RELEASE).in("Table.setHazard").storing("0", node -> node == 0);

  /** For the engines that lock. */
  public static final Point TAKES_LOCK = Point.any(CAS).in("Locks.tryLock");

  /** The boxes of the paper's diagram of the flags, and the state after the last. */
  public enum Flags {
    CLEAN,
    IN_HAZARD,
    LOGIC_RM,
    BOTH,
    RETIRED
  }

  /** A node, which stays at its address while it moves. */
  public record Node(long address) {
    public Point linkIsRead() {
      return Point.loadOf(address + Nodes.LINK);
    }

    public Point valueIsRead() {
      return Point.loadOf(address + Nodes.VALUE);
    }

    public Flags flags() {
      long link = Nodes.link(address);
      if (!Nodes.isInUse(link)) {
        return Flags.RETIRED;
      }
      boolean removed = (link & Links.LOGIC_RM) != 0;
      if ((link & Links.IN_HAZARD) != 0) {
        return removed ? Flags.BOTH : Flags.IN_HAZARD;
      }
      return removed ? Flags.LOGIC_RM : Flags.CLEAN;
    }
  }

  private DhashPoints() {}

  /** The node of a key, in a map at rest. */
  public static Node nodeOf(Specimen map, long key) {
    ThreadRecord thread = map.engine().reclaimer().pin();
    try {
      return TableAudit.nodesOf(map.engine(), thread).stream()
          .filter(node -> Nodes.key(node) == key)
          .map(Node::new)
          .findFirst()
          .orElseThrow();
    } finally {
      map.engine().reclaimer().unpin(thread);
    }
  }

  /** Whether the caller's thread record has all that the fast path needs for an insert. */
  public static boolean mayInsertByFastPath(Specimen map) {
    DhashContext context = (DhashContext) map.engine().reclaimer().pin();
    try {
      return context.fastInsertsLeft > 0 && context.descriptor != 0 && context.hasFirstCell();
    } finally {
      map.engine().reclaimer().unpin(context);
    }
  }

  private static Point setting(String name, long flag) {
    return Point.any(CAS)
        .in("Nodes.casLink")
        .storing(name, link -> (link & (flag | Links.DESCRIPTOR)) == flag);
  }
}
