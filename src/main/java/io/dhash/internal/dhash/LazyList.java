package io.dhash.internal.dhash;

import static io.dhash.internal.chain.Locks.LOCKED;
import static io.dhash.internal.dhash.Links.IN_HAZARD;
import static io.dhash.internal.dhash.Links.LEAVING;
import static io.dhash.internal.dhash.Links.LOGIC_RM;
import static io.dhash.internal.dhash.Links.OFFSET;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.rebuild.FloodDetector;
import java.util.function.LongConsumer;

/**
 * The list of Heller, Herlihy, Luchangco, Moir, Scherer and Shavit, "A Lazy Concurrent List-Based
 * Set Algorithm", extended with nodes that can move to another list. It is sorted by signed key.
 *
 * <p>A writer searches without locks, and then {@linkplain Locks locks} the link of its key's
 * predecessor. The CAS that takes the lock is also the validation: it fails if the predecessor has
 * been flagged, has moved or has another successor. To take a node out, the writer flags it and
 * unlinks it before releasing that lock. A flagged link can never be locked again. So a flagged
 * node is either in no list, or its predecessor is locked. Writers and movers can wait for a lock.
 *
 * <p>A lookup ignores locks and flags, and is wait-free. It starts again only when the node that it
 * stands on has moved. That happens a bounded number of times, because a list whose lane is moving
 * gains no nodes.
 */
final class LazyList implements Buckets {
  private final Slabs slabs;
  private final Locks locks;
  private final FloodDetector floods;
  private final long missing;

  LazyList(Slabs slabs, Locks locks, FloodDetector floods, long missing) {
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

  /** Whether the node that holds this link has moved on to a later table. */
  private static boolean hasMoved(long link, Table table) {
    return !Links.isOf(link & ~LOCKED, table.generation());
  }

  @Override
  public long seek(DhashContext context, Table table, long head, long key) {
    while (true) {
      long node = search(context, table, head, key);
      if (node != 0 && Nodes.value(node) != missing) {
        return node;
      }
      if (Locks.isLocked(context.link)) {
        // The lock's holder may be inserting this very key, so wait for it and search again.
        var _ = locks.await(context.previous);
      } else if ((context.link & LEAVING) != 0) {
        awaitUnlink(table, head, Nodes.key(context.previous));
      } else if (node == 0) {
        return 0;
      } else {
        delete(context, table, node);
      }
    }
  }

  /** Like {@link #find}, but also records the position in the context and reports a long chain. */
  private long search(DhashContext context, Table table, long head, long key) {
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
      } else if (steps == FloodDetector.SUSPICIOUS_LENGTH) {
        floods.suspect(key);
      }
    }
    context.head = head;
    context.previous = previous;
    context.link = link;
    return match;
  }

  /**
   * Waits until a flagged node of this key has been unlinked. The thread that flagged it holds the
   * predecessor's lock until then, so this waits for each lock on the way to the key.
   */
  private void awaitUnlink(Table table, long head, long key) {
    long link = locks.await(head);
    while ((link & OFFSET) != 0 && !hasMoved(link, table) && Nodes.key(table.node(link)) < key) {
      link = locks.await(table.node(link));
    }
  }

  @Override
  public boolean insert(DhashContext context, Table table, long key, long value) {
    long node = TaggedNodes.allocate(slabs, context);
    long previous = context.previous;
    long link = context.link;
    if (tryLock(previous, link)) {
      // The CAS that took the lock precedes this load, just as the CAS in Table.beginLane precedes
      // a mover's loads. So either this thread sees the guard, or the mover sees the lock and
      // waits.
      if (Memory.loadVolatile(table.guard(table.bucketAt(context.head)), 0) == 0) {
        long own = link | table.generation();
        TaggedNodes.fill(node, 0, key, value, own);
        relink(previous, link, table.linkTo(node));
        Locks.unlock(node, own);
        return true;
      }
      Locks.unlock(previous, link);
    }
    retire(context, node);
    return false;
  }

  /**
   * Locks a link unless it is flagged. A seek that ends at a live node may have recorded a flagged
   * link, and such a link must never change again.
   */
  private static boolean tryLock(long holder, long link) {
    return (link & LEAVING) == 0 && Locks.tryLock(holder, link);
  }

  /**
   * Stores a new link and releases the lock. The CAS cannot fail. It is used as a full fence, so
   * that the change precedes the caller's later loads, such as that of the epoch for a retirement.
   */
  private static void relink(long holder, long link, long next) {
    Nodes.casLink(holder, link | LOCKED, next);
  }

  /**
   * Marks the node only while it is in flight. A node that has reached a list needs no mark,
   * because the caller's next seek finds it there and unlinks it.
   */
  @Override
  public void mark(long node) {
    long link = locks.await(node);
    while ((link & LEAVING) == IN_HAZARD && !Nodes.casLink(node, link, link | LOGIC_RM)) {
      link = locks.await(node);
    }
  }

  @Override
  public boolean delete(DhashContext context, Table table, long node) {
    long link = context.link;
    if (table.node(link) != node || !takeOut(context.previous, link, node, LOGIC_RM)) {
      return false;
    }
    retire(context, node);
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
  public void prepareMover(DhashContext context) {
    slabs.prepare(context);
  }

  @Override
  public long first(DhashContext context, Table table, long head) {
    for (long link; ((link = locks.await(head)) & OFFSET) != 0; ) {
      long node = table.node(link);
      if (Nodes.value(node) != missing) {
        return node;
      }
      if (takeOut(head, link, node, LOGIC_RM)) {
        retire(context, node);
      }
    }
    return 0;
  }

  @Override
  public boolean detach(Table table, long head, long node) {
    return takeOut(head, table.linkTo(node), node, IN_HAZARD);
  }

  @Override
  public boolean attach(DhashContext context, Table table, long head, long node) {
    long key = Nodes.key(node);
    while (true) {
      // If this finds a live node of the key, the key was removed and inserted again. That writer
      // marked the moving node first, so the test below returns false.
      seek(context, table, head, key);
      long old = Nodes.link(node);
      if ((old & LOGIC_RM) != 0) {
        return false;
      }
      long link = context.link;
      if (tryLock(context.previous, link)) {
        long own = link | table.generation();
        boolean unmarked = Nodes.casLink(node, old, own | LOCKED);
        relink(context.previous, link, unmarked ? table.linkTo(node) : link);
        if (unmarked) {
          Locks.unlock(node, own);
          return true;
        }
      }
    }
  }

  @Override
  public void retire(DhashContext context, long node) {
    TaggedNodes.retire(slabs, context, node);
  }

  @Override
  public void forEachKey(Table table, long head, LongConsumer keys) {
    for (long link = Nodes.link(head); (link & OFFSET) != 0; ) {
      long node = table.node(link);
      keys.accept(Nodes.key(node));
      long next = Nodes.link(node);
      link = hasMoved(next, table) ? Nodes.link(head) : next;
    }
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
