package io.dhash.internal.table;

import static io.dhash.internal.table.Links.IN_HAZARD;
import static io.dhash.internal.table.Links.LEAVING;
import static io.dhash.internal.table.Links.LOGIC_RM;
import static io.dhash.internal.table.Links.OFFSET;
import static io.dhash.internal.table.Locks.LOCKED;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Slabs;

/**
 * The list of Heller, Herlihy, Luchangco, Moir, Scherer and Shavit, "A Lazy Concurrent List-Based
 * Set Algorithm", in the order of signed keys, with nodes that can move to another list.
 *
 * <p>A writer searches without locks, and then {@linkplain Locks locks} the node before its place.
 * The CAS that takes the lock is the validation: it fails if that node has been flagged, has moved
 * or has another successor. To take a node out, the writer flags it, which locks it for good, and
 * unlinks it before it unlocks. So a flagged node is in no list, or its predecessor is locked.
 *
 * <p>A lookup ignores locks and flags, and is wait-free. It starts again only when the node under
 * it has moved, and a list that loses nodes to a mover gains none.
 */
final class LazyList implements Buckets {
  private final Slabs slabs;
  private final Locks locks;
  private final FloodWatch floods;
  private final long missing;

  LazyList(Slabs slabs, Locks locks, FloodWatch floods, long missing) {
    this.slabs = slabs;
    this.locks = locks;
    this.floods = floods;
    this.missing = missing;
  }

  @Override
  public long find(Table table, long head, long key) {
    for (long link = Nodes.link(head); (link & OFFSET) != 0; ) {
      long node = table.node(link);
      long found = Nodes.key(node);
      if (found >= key) {
        return found == key ? node : 0;
      }
      link = Nodes.link(node);
      if (hasMoved(link, table)) {
        link = Nodes.link(head);
      }
    }
    return 0;
  }

  private static boolean hasMoved(long link, Table table) {
    return !Links.isOf(link & ~LOCKED, table.generation());
  }

  @Override
  public long seek(Visitor visitor, Table table, long head, long key) {
    while (true) {
      long node = search(visitor, table, head, key);
      if (node != 0 && Nodes.value(node) != missing) {
        return node;
      }
      if (Locks.isLocked(visitor.link)) {
        var _ = locks.await(visitor.previous); // Its holder may be adding this very key.
      } else if ((visitor.link & LEAVING) != 0) {
        awaitUnlink(table, head, Nodes.key(visitor.previous));
      } else if (node == 0) {
        return 0;
      } else {
        delete(visitor, table, node);
      }
    }
  }

  /** Like {@link #find}, and remembers the position. */
  private long search(Visitor visitor, Table table, long head, long key) {
    long previous = head;
    long link = Nodes.link(head);
    long match = 0;
    for (int steps = 1; (link & OFFSET) != 0; steps++) {
      long node = table.node(link);
      long found = Nodes.key(node);
      if (found >= key) {
        match = found == key ? node : 0;
        break;
      }
      previous = node;
      link = Nodes.link(node);
      if (hasMoved(link, table)) {
        previous = head;
        link = Nodes.link(head);
      } else if (steps == FloodWatch.SUSPICIOUS_LENGTH) {
        floods.suspect(key);
      }
    }
    visitor.head = head;
    visitor.previous = previous;
    visitor.link = link;
    return match;
  }

  /** Waits for whoever has flagged a key's node, if they still hold the lock before it. */
  private void awaitUnlink(Table table, long head, long key) {
    long link = locks.await(head);
    while ((link & OFFSET) != 0 && !hasMoved(link, table) && Nodes.key(table.node(link)) < key) {
      link = locks.await(table.node(link));
    }
  }

  @Override
  public boolean insert(Visitor visitor, Table table, long key, long value) {
    long node = TaggedNodes.allocate(slabs, visitor);
    long previous = visitor.previous;
    long link = visitor.link;
    if (tryLock(previous, link)) {
      // As in Dcss: either this sees the rebuild, or the mover sees the lock and waits.
      if (Memory.loadVolatile(table.guard(table.bucketAt(visitor.head)), 0) == 0) {
        long own = link | table.generation();
        TaggedNodes.fill(node, 0, key, value, own);
        relink(previous, link, table.linkTo(node));
        Locks.unlock(node, own);
        return true;
      }
      Locks.unlock(previous, link);
    }
    retire(visitor, node);
    return false;
  }

  /**
   * A search that ends at a live node leaves a link that may be flagged, and so locked for good.
   */
  private static boolean tryLock(long holder, long link) {
    return (link & LEAVING) == 0 && Locks.tryLock(holder, link);
  }

  /** Changes a locked link and unlocks it. The CAS cannot fail, and is here as a fence. */
  private static void relink(long holder, long link, long next) {
    Nodes.casLink(holder, link | LOCKED, next);
  }

  /** A node that has reached a list needs no mark: the caller's next seek meets it there. */
  @Override
  public void mark(long node) {
    long link = locks.await(node);
    while ((link & LEAVING) == IN_HAZARD && !Nodes.casLink(node, link, link | LOGIC_RM)) {
      link = locks.await(node);
    }
  }

  @Override
  public boolean delete(Visitor visitor, Table table, long node) {
    long link = visitor.link;
    if (table.node(link) != node || !takeOut(visitor.previous, link, node, LOGIC_RM)) {
      return false;
    }
    retire(visitor, node);
    return true;
  }

  /** Flags and unlinks a node, unless {@code previous} no longer holds {@code link} to it. */
  private boolean takeOut(long previous, long link, long node, long flag) {
    long next = locks.await(node);
    if (!tryLock(previous, link)) {
      return false;
    }
    boolean flagged = Nodes.casLink(node, next, next | flag);
    relink(previous, link, flagged ? next : link);
    return flagged;
  }

  @Override
  public void prepareMover(Visitor visitor) {
    slabs.prepare(visitor);
  }

  @Override
  public long first(Visitor visitor, Table table, long head) {
    for (long link; ((link = locks.await(head)) & OFFSET) != 0; ) {
      long node = table.node(link);
      if (Nodes.value(node) != missing) {
        return node;
      }
      if (takeOut(head, link, node, LOGIC_RM)) {
        retire(visitor, node);
      }
    }
    return 0;
  }

  @Override
  public boolean detach(Table table, long head, long node) {
    return takeOut(head, table.linkTo(node), node, IN_HAZARD);
  }

  @Override
  public boolean attach(Visitor visitor, Table table, long head, long node) {
    long key = Nodes.key(node);
    while (true) {
      // If this finds the key, it was inserted anew, and whoever did that marked the node first.
      seek(visitor, table, head, key);
      long old = Nodes.link(node);
      if ((old & LOGIC_RM) != 0) {
        return false;
      }
      long link = visitor.link;
      if (tryLock(visitor.previous, link)) {
        long own = link | table.generation();
        boolean unmarked = Nodes.casLink(node, old, own | LOCKED);
        relink(visitor.previous, link, unmarked ? table.linkTo(node) : link);
        if (unmarked) {
          Locks.unlock(node, own);
          return true;
        }
      }
    }
  }

  @Override
  public void retire(Visitor visitor, long node) {
    TaggedNodes.retire(slabs, visitor, node);
  }

  @Override
  public int length(Table table, long head, int limit) {
    int length = 0;
    long link = Nodes.link(head);
    for (; length < limit && (link & OFFSET) != 0 && !hasMoved(link, table); length++) {
      link = Nodes.link(table.node(link));
    }
    return length;
  }

  @Override
  public boolean canEquipAnother() {
    return true;
  }

  @Override
  public long mayBeUndecided(long first, long inUse) {
    return TaggedNodes.mayBeUndecided(first, inUse);
  }
}
