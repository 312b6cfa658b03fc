/**
 * The RELATIVISTIC engine: the table of "Resizable, Scalable, Concurrent Hash Tables via
 * Relativistic Programming" (Triplett, McKenney and Walpole). Lookups are wait-free, inserts and
 * removals lock their bucket, and the hash function never changes.
 *
 * <p>A lookup walks one chain of one table, and takes no notice of a resize. That works because a
 * chain may be <em>imprecise</em>: it holds all the nodes of its bucket, and perhaps others.
 *
 * <p>Start at {@code Writers}, which describes a bucket during a resize, and then read {@code
 * Shrink} and {@code Expansion}. {@code Lookups} has the searches, and {@code Tables} names the
 * table that they use.
 *
 * <pre>{@code
 * shrink:     concatenate the old chains -> publish the new table
 * expansion:  point the new heads into the old chains ("zip") -> publish the new table
 *             -> after each grace period, cut one run of nodes off each old chain ("unzip")
 *
 * an old head:  no flag -> ZIPPED (in an expansion) -> FORWARDED
 * }</pre>
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li><b>R1.</b> A bucket's lock is the first head for its hash, from the oldest table on, that
 *       is not {@code FORWARDED}.
 *   <li><b>R2.</b> A bucket that leads into a shared chain enters it at its own first node.
 *   <li><b>R3.</b> A run of nodes is cut off a chain only after a grace period in which no other
 *       bucket led into that run.
 *   <li><b>R4.</b> An insert enters the newer table first, so no lookup misses a key that an
 *       earlier lookup has found.
 * </ul>
 *
 * <p>An insert takes effect when a published table first leads to its node. An update or a removal
 * takes effect at its CAS on the value.
 *
 * <p>This engine departs from the paper in these ways. Writers do not wait while a resize links the
 * new table, but keep both tables correct, so a stalled reader or resizer does not stop them. A
 * resize advances in bounded steps that any thread can take, and that never wait for readers. A
 * removal from a zipped chain postpones that chain's next cut by one pass. Each node stores its
 * hash, so that a resize never runs a user's hash function.
 */
@NullMarked
package io.dhash.internal.relativistic;

import org.jspecify.annotations.NullMarked;
