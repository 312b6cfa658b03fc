/**
 * Allocates a map's cells, and frees cells and tables once their grace period is over. A
 * <em>cell</em> is a small piece of memory of a fixed size, such as a node. A <em>slab</em> is a 64
 * KiB block of cells of one size. Blocks come from the map's {@code Region}.
 *
 * <p>Start at {@link io.dhash.internal.alloc.NativeAllocator}, of which each map has one. {@code
 * Slabs} allocates the cells of one size, and a {@code CellCache} in each thread record stands in
 * front of it, so that most allocations write nothing shared. {@code RetiredBlocks} holds whole
 * slabs and tables during their grace period. {@code SpareSlabs} faults in slabs ahead of the
 * writers, and {@code Evacuation} plans how to empty sparse slabs.
 *
 * <p>A cell goes through four states:
 *
 * <pre>{@code
 *          supply             allocate            retire
 * FREE  ---------->  READY  ---------->  IN USE  -------->  WAITING
 *       <----------    ^                                       |
 *           shed       +------------ three epochs -------------+
 * }</pre>
 *
 * <p>A free cell is marked in its slab's bitmap. Ready and waiting cells are in the cache of one
 * thread record. A slab whose cells are all free is withdrawn, waits for a grace period of its own,
 * and goes back to the region.
 *
 * <p>The invariants:
 *
 * <ol>
 *   <li>Whoever touches a cell or a slab holds a thread record, and only the holder of a record
 *       changes its caches.
 *   <li>Retiring a cell overwrites its first word at once, with a value that marks it unused. The
 *       rest stays readable until the grace period is over.
 *   <li>The count in a slab's directory entry never exceeds the bits that are set in its bitmap.
 *   <li>Allocation never waits. It throws {@code RegionFull}, and the caller leaves its call before
 *       it waits in {@code makeRoom}, since it would otherwise hold up the epoch itself.
 * </ol>
 */
@NullMarked
package io.dhash.internal.alloc;

import org.jspecify.annotations.NullMarked;
