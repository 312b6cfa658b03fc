/**
 * The table of Triplett, McKenney and Walpole, "Resizable, Scalable, Concurrent Hash Tables via
 * Relativistic Programming". A lookup walks one chain of one table, and takes no notice of a
 * resize. That works because a chain may be <em>imprecise</em>: it holds all the nodes of its
 * bucket, and perhaps others.
 *
 * <p>Start at {@code Writers}, which describes a bucket during a resize, then {@code Shrink} and
 * {@code Expansion}. docs/locking-engines.md has the invariants, R1 to R4.
 */
@NullMarked
package io.dhash.internal.relativistic;

import org.jspecify.annotations.NullMarked;
