/**
 * The interface between the maps and the engines, which are the hash table algorithms.
 *
 * <ul>
 *   <li>{@code LongEngine} is the base class of every engine. Read it first. It declares the
 *       operations on keys, and runs the map's maintenance step.
 *   <li>{@code FastPath} is the common case of those operations for one table.
 *   <li>{@code Settings} and {@code Tuning} configure an engine, and {@code Statistics} describes
 *       it.
 *   <li>{@code StallDetector} reports the threads that hold up reclamation.
 * </ul>
 *
 * <p>A call on a map goes through these stages:
 *
 * <pre>{@code
 * a lookup: take a stamp -> FastPath -> on FALLBACK: getOptimistically -> on FALLBACK: as below
 *
 * hold a thread record -> FastPath -> on FALLBACK: LongEngine (the slow path)
 *                                     -> on RegionFull: makeRoom, then try again or fail
 * }</pre>
 *
 * <p>These invariants hold for every engine:
 *
 * <ul>
 *   <li>A thread touches native memory only while it holds a thread record, which is the read-side
 *       critical section of RCU. Nothing that it can reach is freed meanwhile. The exception is an
 *       optimistic lookup, which follows the rules of {@code Validator}.
 *   <li>The <em>missing value</em> stands for an absent key, and is never the value of a present
 *       one.
 *   <li>A fast path that returns {@code FALLBACK}, and an operation that throws {@code RegionFull},
 *       have changed no entry.
 *   <li>A fast path is replaced before the table that it reads is retired.
 * </ul>
 */
@NullMarked
package io.dhash.internal.engine;

import org.jspecify.annotations.NullMarked;
