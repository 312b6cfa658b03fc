package io.dhash.stress.torture.checker;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.stress.seam.Probe.Access;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * The state of every block and cell of one region, and the calls that are under way in it. It knows
 * nothing of epochs, so it does not share the reclaimer's mistakes.
 */
final class Shadow {
  /** No block is smaller or less aligned. */
  private static final int PAGE = 4096;

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  final LongAdder optimisticAnswers = new LongAdder();
  final LongAdder discardedLookups = new LongAdder();

  private final Map<Long, Block> blockByPage = new ConcurrentHashMap<>();
  private final AtomicBoolean closed = new AtomicBoolean();

  @SuppressWarnings("ThreadLocalUsage") // A thread can be in a call of one map and not of another.
  private final ThreadLocal<Call> calls = new ThreadLocal<>();

  @SuppressWarnings("ThreadLocalUsage") // As above.
  private final ThreadLocal<Lookup> lookups = new ThreadLocal<>();

  private final Map<ThreadRecord, Call> holders = new ConcurrentHashMap<>();

  /** The thread records that have been unpinned, and not pinned since. */
  private final Set<ThreadRecord> freeRecords = ConcurrentHashMap.newKeySet();

  /** Ticks at each retirement, which orders those against the starts of lookups. */
  private final AtomicLong clock = new AtomicLong();

  private volatile boolean passedOn;

  /** A call that a user's function makes counts as part of the call around it. */
  void enter(ThreadRecord record) {
    if (freeRecords.contains(record)) {
      throw new Violation("a call begins with a thread record that is free");
    }
    if (calls.get() == null) {
      Call call = new Call(record);
      Call other = holders.putIfAbsent(record, call);
      if (other != null) {
        throw new Violation("a thread record has two holders: " + other + " and " + call);
      }
      calls.set(call);
    }
  }

  /** Returns whether this ended a call. */
  boolean leave(ThreadRecord record) {
    Call call = calls.get();
    if (call == null || !call.record.equals(record)) {
      return false;
    }
    call.end();
    calls.set(null);
    holders.remove(record);
    return true;
  }

  /** A record becomes free. A thread that withdraws a handle does this to another thread's. */
  void unpin(ThreadRecord record) {
    leave(record);
    Call holder = holders.get(record);
    if (holder != null) {
      throw new Violation("a thread record is taken from under " + holder);
    }
    freeRecords.add(record);
  }

  void pin(ThreadRecord record) {
    freeRecords.remove(record);
  }

  void enterLookup() {
    if (lookups.get() == null) {
      lookups.set(new Lookup(clock.get()));
    }
    lookups.get().enter();
  }

  boolean isInLookup() {
    return lookups.get() != null;
  }

  void leaveLookup(boolean answered) {
    Lookup lookup = lookups.get();
    if (!lookup.leave()) {
      return;
    }
    lookups.set(null);
    if (answered) {
      lookup.requireNoStaleRead();
      optimisticAnswers.increment();
    } else if (lookup.hasStaleRead()) {
      discardedLookups.increment();
    }
  }

  void access(Access access, long address) {
    Call call = calls.get();
    Lookup lookup = lookups.get();
    Block block = blockByPage.get(address / PAGE);
    if (call == null && lookup == null && (block == null || passedOn)) {
      return; // It belongs to another map.
    }
    if (block == null) {
      throw new Violation("wild access at %#x".formatted(address));
    }
    if (lookup != null) {
      if (access != Access.LOAD_PLAIN && access != Access.LOAD_VOLATILE) {
        throw new Violation("an optimistic lookup writes to " + block);
      }
      block.peek(address, lookup);
      return;
    }
    Cell cell = block.touch(address, call);
    // The allocator chains idle cells by their first words, and a walk reads those to skip them.
    if (cell != null && (address != cell.address || access == Access.CAS)) {
      cell.touch(call);
    }
  }

  void allocateBlock(long address, long bytes) {
    Block block = new Block(address, bytes, callerOfRegion(), calls.get());
    for (long page = address / PAGE; page < (address + bytes) / PAGE; page++) {
      Block before = blockByPage.put(page, block);
      if (before != null) {
        if (!before.isFreed()) {
          throw new Violation("double allocation of " + before);
        }
        block.succeed(before);
      }
    }
  }

  void retireBlock(long address) {
    blockAt(address).retire(clock.incrementAndGet());
  }

  void retireCell(Slabs slabs, long address) {
    cell(slabs, address).retire(clock.incrementAndGet());
  }

  void freeBlock(long address, long bytes) {
    Block block = blockAt(address);
    if (block.address != address || block.bytes != bytes) {
      throw new Violation("free of %d bytes at %#x, in %s".formatted(bytes, address, block));
    }
    block.free(calls.get());
  }

  void close() {
    blocks().forEach(block -> block.release("unmapped"));
    if (closed.getAndSet(true)) {
      throw new Violation("double free of the region");
    }
  }

  /** From now on, an access outside this map's calls and lookups belongs to a later map. */
  void passOn() {
    passedOn = true;
  }

  boolean isClosed() {
    return closed.get();
  }

  Cell cell(Slabs slabs, long address) {
    return blockAt(address).cell(address, slabs.cellBytes());
  }

  Block blockAt(long address) {
    Block block = blockByPage.get(address / PAGE);
    if (block == null) {
      throw new Violation("no block was ever allocated at %#x".formatted(address));
    }
    return block;
  }

  /** Those that are allocated now. */
  List<Block> blocks() {
    return blockByPage.values().stream().distinct().filter(block -> !block.isFreed()).toList();
  }

  private static Class<?> callerOfRegion() {
    return STACK.walk(
        frames ->
            frames
                .<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                .dropWhile(type -> type != Region.class)
                .dropWhile(type -> type == Region.class)
                .findFirst()
                .orElseThrow());
  }
}
