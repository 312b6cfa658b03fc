/**
 * Raw native memory: access to its words, the regions that it comes in, and the system calls behind
 * them. This package knows nothing of tables or epochs.
 *
 * <p>Start at {@link io.dhash.internal.memory.Memory}, through which every access to a map's own
 * memory goes, and at {@link io.dhash.internal.memory.Region}, which hands out one map's blocks
 * against its budget. There are three kinds of region:
 *
 * <pre>
 * Region
 *   +-- MappedRegion      one reserved Linux mapping, made accessible as it fills
 *   |     +-- FileRegion  the same over a sparse file, which other processes can map
 *   +-- ArenaRegion       the fallback, which reserves nothing and allocates in chunks
 * </pre>
 *
 * <p>{@code ProcessLimits} and each region's {@code Account} keep the maps far enough from the
 * process's limits for the JVM to go on. {@code Linux}, {@code Libc} and {@code OpenFile} make the
 * system calls. {@code Ownership} decides which process owns a shared file, and a reader in another
 * JVM sees that file through a {@code FileView}.
 *
 * <p>The mapping of a {@code MappedRegion} is an {@code AddressRange}. That of a private region
 * outlives the close, without its pages, and waits in the {@code RangePool} for a later region. A
 * {@code DetachWaiter} puts it there if native readers are still attached at the close.
 *
 * <p>The invariants:
 *
 * <ol>
 *   <li>{@code Memory} does not check that an address is mapped. Its callers must keep the region
 *       open, which they do by holding a thread record, or rely on the last invariant. {@code
 *       FileView} checks every access.
 *   <li>A block is zeroed when it is handed out, its size is a power of two, and it never moves.
 *   <li>A block counts against the budget from before it is acquired until after it is released.
 *       The roster of a shared map is not counted.
 *   <li>A block is freed only when no thread can reach it. The {@code alloc} package sees to that.
 *   <li>A region that has no memory for a block returns 0, which callers turn into {@code
 *       RegionFull}.
 *   <li>If a region {@code staysReadable}, each address that it has handed out can be read at every
 *       instant until the region is unreachable. After the close it may belong to another region,
 *       so it must not be written, and what is read there means nothing.
 * </ol>
 */
@NullMarked
package io.dhash.internal.memory;

import org.jspecify.annotations.NullMarked;
