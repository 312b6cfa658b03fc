package io.dhash.internal.memory;

import java.util.NavigableMap;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The fallback: a region that reserves nothing, for systems without the Linux calls, and for
 * processes that cannot spare the address space or the mappings of a {@link MappedRegion}.
 *
 * <p>Memory comes in {@link Chunk}s as it is needed, and the base is 0: offsets are addresses. To
 * align an allocation is to make it longer, which would double the cost of a single slab, so slabs
 * share chunks. Any other block is a chunk by itself. A chunk goes when all of its blocks are free.
 * If it is in a JDK arena, that pauses every Java thread briefly.
 */
final class ArenaRegion extends Region {
  /** A small map grows by a quarter of what it uses, so that little is left unused. */
  private static final int CHUNK_DIVISOR = 4;

  /** glibc always unmaps a freed block of this size, and may keep a smaller one for itself. */
  private static final long MAX_CHUNK_BYTES = 32L << 20;

  /**
   * Where Linux may be called, a chunk of this size is mapped directly. glibc keeps the address
   * space of a freed block for itself, and a quota would count that against the next map.
   */
  private static final long DIRECTLY_MAPPED_BYTES = 1L << 20;

  private final boolean usesLinux = mayUseLinux();
  private final NavigableMap<Long, Chunk> chunksByAddress = new ConcurrentSkipListMap<>();

  /** Slabs come from the oldest chunk that has one, so that the later and larger ones empty. */
  private final Queue<Chunk> slabChunks = new ConcurrentLinkedQueue<>();

  /** The size of all chunks, with those that are being allocated. */
  private final AtomicLong chunkBytes = new AtomicLong();

  ArenaRegion(long budget, Account account) {
    super(0, budget, SMALLEST_PAGE, account);
  }

  @Override
  long acquire(long size) {
    if (size != SLAB_BYTES) {
      return addChunk(size, 1);
    }
    for (Chunk chunk : slabChunks) {
      long slab = chunk.take();
      if (slab != 0) {
        return slab;
      }
    }
    long used = committedBytes();
    long wanted = used < MAX_CHUNK_BYTES ? used / CHUNK_DIVISOR : MAX_CHUNK_BYTES;
    int slabs = (int) Math.max(1, Math.min(wanted, budget() - chunkBytes.get()) / SLAB_BYTES);
    long slab = 0;
    for (; slab == 0 && slabs > 0; slabs /= 2) {
      slab = addChunk(SLAB_BYTES, slabs);
    }
    return slab;
  }

  /** Returns the first block of a new chunk, or 0. */
  private long addChunk(long blockBytes, int blocks) {
    long bytes = blockBytes * blocks;
    boolean direct = mapsDirectly(bytes);
    Cost cost =
        direct ? Chunk.costToMap(blockBytes, blocks) : Chunk.costToAllocate(blockBytes, blocks);
    if (!account.tryClaim(cost)) {
      return 0;
    }
    chunkBytes.addAndGet(bytes);
    Chunk chunk = null;
    try {
      chunk = direct ? Chunk.map(blockBytes, blocks) : Chunk.allocate(blockBytes, blocks);
    } finally {
      account.settle(cost, chunk != null);
      chunkBytes.addAndGet(chunk == null ? -bytes : 0);
    }
    if (chunk == null) {
      return 0;
    }
    chunksByAddress.put(chunk.address, chunk);
    if (blocks > 1) {
      slabChunks.add(chunk);
    }
    return chunk.address;
  }

  /**
   * A large map maps its small chunks directly too, such as the last ones before a limit, since
   * glibc might reserve another heap of 64 MiB for them.
   */
  private boolean mapsDirectly(long bytes) {
    return usesLinux && Math.max(bytes, committedBytes() / CHUNK_DIVISOR) >= DIRECTLY_MAPPED_BYTES;
  }

  @Override
  void release(long address, long size) {
    Chunk chunk = Objects.requireNonNull(chunksByAddress.floorEntry(address)).getValue();
    if (chunk.blocks > 1) {
      if (!usesLinux || !Linux.discard(address, size)) {
        zero(address, size);
      }
      if (!chunk.giveBack(address)) {
        return;
      }
      slabChunks.remove(chunk);
    }
    // The entry goes before the memory does, since another chunk may then get the same address.
    chunksByAddress.remove(chunk.address);
    chunk.deallocate();
    chunkBytes.addAndGet(-size * chunk.blocks);
    account.giveBack(chunk.cost);
  }

  @Override
  public void prefault(long address, long bytes) {
    // An arena has touched every page already, when it zeroed the block.
    if (usesLinux) {
      Linux.advise(address, bytes, Linux.MADV_POPULATE_WRITE);
    }
  }

  @Override
  public void discard(long address, long bytes) {
    // The JDK can only free an arena whole.
    if (usesLinux) {
      Linux.discard(address, bytes);
    }
  }

  @Override
  public void close() {
    chunksByAddress.values().forEach(Chunk::deallocate);
    chunksByAddress.clear();
    slabChunks.clear();
    account.close();
  }
}
