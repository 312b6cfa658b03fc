package io.dhash.internal.dhash;

import static io.dhash.internal.dhash.Links.GENERATION;
import static io.dhash.internal.dhash.Links.IN_HAZARD;
import static io.dhash.internal.dhash.Links.LEAVING;
import static io.dhash.internal.dhash.Links.LOGIC_RM;
import static io.dhash.internal.dhash.Links.OFFSET;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.memory.Region;
import io.dhash.internal.rebuild.FloodDetector;
import java.util.function.LongConsumer;

/**
 * Michael's lock-free list, extended with nodes that can move to another list (Algorithm 7, in the
 * DHASH paper's appendix). It is sorted by {@linkplain Links#tagOf tag}, and within a tag by signed
 * key. Every method is lock-free.
 *
 * <p>A node leaves a list in two steps: a flag freezes its link, and then any writer may unlink it.
 * The thread that unlinks a removed node retires it, unless the node also has {@code IN_HAZARD}
 * set. Then its mover retires it, so that it is not freed twice. A traversal that reads a link of
 * another generation stands on a node that has moved or been retired, and starts again from the
 * head.
 *
 * <p>The class is not final because an experiment of {@code make paper} extends it.
 */
class MichaelList implements Buckets {
  private final Slabs slabs;
  private final Dcss dcss;
  private final FloodDetector floods;
  private final long missing;

  MichaelList(Region region, Header header, Slabs slabs, FloodDetector floods, long missing) {
    this.slabs = slabs;
    this.dcss = new Dcss(region, header.descriptorDirectory());
    this.floods = floods;
    this.missing = missing;
  }

  @Override
  public long find(Table table, long head, long key) {
    long tag = Links.tagOf(key);
    long link = dcss.visibleLink(head);
    while (Links.mayPrecede(link, tag)) {
      long node = table.node(link);
      if (Nodes.key(node) == key) {
        return node;
      }
      link = dcss.visibleLink(node);
      if (!Links.isOf(link, table.generation())) {
        link = dcss.visibleLink(head);
      }
    }
    return 0;
  }

  @Override
  public long seek(DhashContext context, Table table, long head, long key) {
    long tag = Links.tagOf(key);
    long previous = head;
    long link = dcss.settledLink(head);
    long match = 0;
    int steps = 0;
    while (Links.mayPrecede(link, tag)) {
      long node = table.node(link);
      long next = dcss.settledLink(node);
      long found = Nodes.key(node);
      if ((next & (GENERATION | LEAVING)) != table.generation()) {
        // The node has moved, has been retired or is flagged. Help to unlink a flagged node, and
        // otherwise, or if that fails, start again.
        if (!Links.isOf(next, table.generation()) || !unlink(context, previous, link, node, next)) {
          previous = head;
          link = dcss.settledLink(head);
          steps = 0;
        } else {
          link = next & ~LEAVING;
        }
      } else if (found < key || !Links.isTie(link, tag)) {
        previous = node;
        link = next;
        if (++steps == FloodDetector.SUSPICIOUS_LENGTH) {
          floods.suspect(key);
        }
      } else if (found == key && Nodes.value(node) == missing) {
        // The key's node is dead but not yet marked. The next round of the loop unlinks it.
        mark(node);
      } else {
        match = found == key ? node : 0;
        break;
      }
    }
    context.head = head;
    context.previous = previous;
    context.link = link;
    return match;
  }

  /**
   * Unlinks a flagged node, and retires it unless its mover will. {@code link} is what {@code
   * previous} held, and {@code next} is the node's own frozen link.
   */
  private boolean unlink(DhashContext context, long previous, long link, long node, long next) {
    if (!Nodes.casLink(previous, link, next & ~LEAVING)) {
      return false;
    }
    if ((next & IN_HAZARD) == 0) {
      retire(context, node);
    }
    return true;
  }

  @Override
  public boolean insert(DhashContext context, Table table, long key, long value) {
    dcss.equip(context);
    long node = slabs.allocate(context);
    context.fill(node, key, value);
    long guard = table.guard(table.bucketAt(context.head));
    long newLink = linkTo(table, node);
    long generation = table.generation();
    if (Dcss.link(
        context, context.previous, context.link, newLink, node, generation, guard, missing)) {
      return true;
    }
    retire(context, node);
    return false;
  }

  private static long linkTo(Table table, long node) {
    return table.linkTo(node) | Links.tagOf(Nodes.key(node));
  }

  @Override
  public void mark(long node) {
    var _ = markedLink(node);
  }

  /**
   * Sets {@code LOGIC_RM} on a node unless it is set already, and returns the node's frozen link.
   */
  private long markedLink(long node) {
    while (true) {
      // A retired node is left alone, since its first word, Slabs.UNUSED, has LOGIC_RM set too.
      long link = dcss.settledLink(node);
      if ((link & LOGIC_RM) != 0 || Nodes.casLink(node, link, link | LOGIC_RM)) {
        return link | LOGIC_RM;
      }
    }
  }

  @Override
  public boolean delete(DhashContext context, Table table, long node) {
    long next = markedLink(node);
    long link = context.link;
    return table.node(link) == node
        && Links.isOf(next, link & GENERATION)
        && (next & IN_HAZARD) == 0
        && unlink(context, context.previous, link, node, next);
  }

  @Override
  public void prepareMover(DhashContext context) {
    slabs.prepare(context);
  }

  @Override
  public long first(DhashContext context, Table table, long head) {
    while (true) {
      long link = dcss.settledLink(head);
      if ((link & OFFSET) == 0) {
        return 0;
      }
      long node = table.node(link);
      if (Nodes.value(node) != missing) {
        return node;
      }
      long next = markedLink(node);
      if (Links.isOf(next, table.generation())) {
        unlink(context, head, link, node, next);
      }
    }
  }

  @Override
  public boolean detach(Table table, long head, long node) {
    long next = dcss.settledLink(node);
    if ((next & LOGIC_RM) != 0 || !Nodes.casLink(node, next, next | IN_HAZARD)) {
      return false;
    }
    // The node was first in its list after the lane's guard was set, so no insert can succeed
    // before it any more. The CAS fails only if a writer has already unlinked the node, or if a
    // doomed insert has put its descriptor in the head, which settledLink removes.
    long link = linkTo(table, node);
    while (!Nodes.casLink(head, link, next) && dcss.settledLink(head) == link) {
      Thread.onSpinWait();
    }
    return true;
  }

  @Override
  public boolean attach(DhashContext context, Table table, long head, long node) {
    long key = Nodes.key(node);
    while (true) {
      // If this finds a live node of the key, the key was removed and inserted again. That writer
      // marked the moving node first, so the test below returns false.
      seek(context, table, head, key);
      long own = Nodes.link(node);
      if ((own & LOGIC_RM) != 0) {
        return false;
      }
      // The first CAS clears IN_HAZARD, and fails if a remover has just marked the node. The second
      // needs no DCSS, because this table cannot be rebuilt before the present rebuild has ended.
      if (Nodes.casLink(node, own, context.link | table.generation())
          && Nodes.casLink(context.previous, context.link, linkTo(table, node))) {
        return true;
      }
    }
  }

  @Override
  public void retire(DhashContext context, long node) {
    slabs.retire(context, node);
  }

  @Override
  public void forEachKey(Table table, long head, LongConsumer keys) {
    for (long link = dcss.visibleLink(head); (link & OFFSET) != 0; ) {
      long node = table.node(link);
      keys.accept(Nodes.key(node));
      long next = dcss.visibleLink(node);
      link = Links.isOf(next, table.generation()) ? next : dcss.visibleLink(head);
    }
  }

  @Override
  public int length(Table table, long head, int limit) {
    int length = 0;
    long link = dcss.visibleLink(head);
    while (length < limit && Links.isOf(link, table.generation()) && (link & OFFSET) != 0) {
      length++;
      link = dcss.visibleLink(table.node(link));
    }
    return length;
  }

  @Override
  public boolean canEquipAnother() {
    return dcss.canEquipAnother();
  }

  @Override
  public long mayBeUndecided(long first, long inUse) {
    long named = 0;
    // If no descriptor names a node any more, its insert has ended. If it failed, the node is dead.
    for (int i = dcss.descriptors() - 1; i >= 0; i--) {
      long distance = dcss.mayBeUndecided(i) - first;
      if (distance >= 0 && distance < (long) Long.SIZE * slabs.cellBytes()) {
        named |= 1L << (distance / slabs.cellBytes());
      }
    }
    return named & inUse;
  }
}
