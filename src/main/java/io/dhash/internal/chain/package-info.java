/**
 * What the engines with chained buckets share: DHASH, DHASH_LAZY and RELATIVISTIC.
 *
 * <ul>
 *   <li>{@code Nodes} is the layout of a node. Read it first. {@code TaggedNodes} adds a word for
 *       the two engines that lock, and {@code Locks} is their lock.
 *   <li>{@code ChainedEngine} is the base class of the engines, and {@code ChainResizePolicy} sizes
 *       their tables.
 *   <li>{@code SlabWalk} iterates over the nodes in the order in which they lie in memory.
 * </ul>
 *
 * <p>A node lives in a <em>cell</em> of one of the allocator's slabs, and goes through these
 * states:
 *
 * <pre>{@code
 * free -> in use, insert undecided -> linked and alive -> dead -> unlinked -> retired -> free
 * }</pre>
 *
 * <p>A node whose insert fails is retired without ever being linked. These invariants hold:
 *
 * <ul>
 *   <li>A node keeps its address and its key until it is retired. A rebuild changes only links.
 *   <li>The value alone says whether the key is present. A node with the missing value is dead, and
 *       stays dead. So an update or a removal takes effect at one CAS on the value.
 *   <li>The first word of a cell shows whether it is in use. The allocator overwrites that word
 *       when the cell is retired, and leaves the others alone until a grace period has passed.
 * </ul>
 */
@NullMarked
package io.dhash.internal.chain;

import org.jspecify.annotations.NullMarked;
