package io.dhash.stress.torture.checker;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.memory.Region;
import io.dhash.stress.seam.Probe.Access;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The state of every block and cell of one region, and the calls that are under way in it. It knows
 * nothing of epochs, so it does not share the reclaimer's mistakes.
 */
final class Shadow {
  /** No block is smaller or less aligned. */
  private static final int PAGE = 4096;

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final Map<Long, Block> blockByPage = new ConcurrentHashMap<>();
  private final AtomicBoolean closed = new AtomicBoolean();

  @SuppressWarnings("ThreadLocalUsage") // A thread can be in a call of one map and not of another.
  private final ThreadLocal<Call> calls = new ThreadLocal<>();

  /** A call that a user's function makes counts as part of the call around it. */
  void enter(Object token) {
    if (calls.get() == null) {
      calls.set(new Call(token));
    }
  }

  /** Returns whether this ended a call. */
  boolean leave(Object token) {
    Call call = calls.get();
    if (call == null || !call.token.equals(token)) {
      return false;
    }
    call.end();
    calls.set(null);
    return true;
  }

  void access(Access access, long address) {
    Call call = calls.get();
    Block block = blockByPage.get(address / PAGE);
    if (block == null) {
      if (call != null) {
        throw new Violation("wild access at %#x".formatted(address));
      }
      return; // It belongs to another map.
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
      if (before != null && !before.isFreed()) {
        throw new Violation("double allocation of " + before);
      }
    }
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
