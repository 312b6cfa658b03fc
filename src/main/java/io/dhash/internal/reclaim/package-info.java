/**
 * Epoch-based reclamation: decides when no thread can still be reading memory that was unlinked.
 * This package frees nothing but the whole region, at the close. The {@code alloc} package holds
 * what is retired, and asks here when it may be reused.
 *
 * <p>Start at {@link io.dhash.internal.reclaim.Reclaimer}, which has the epoch. A {@code
 * ThreadRecord} is where one thread announces the epoch that it has seen, and {@code ThreadRecords}
 * is a map's array of them. A <em>plain call</em>, one made on the map itself, pins a record by CAS
 * and unpins it at its end. A handle has a {@code Registration}, which keeps a record from call to
 * call. {@code ExternalReaders} stands for the readers in C and in other JVMs.
 *
 * <p>A thread record is in one of three states:
 *
 * <pre>{@code
 *              pin                        a handle's first call
 * PINNED  <-----------  FREE  --------------------------------->  REGISTERED
 *         ----------->        <---------------------------------
 *             unpin               idle, close, or found abandoned
 * }</pre>
 *
 * <p>A registration is <em>online</em> while it keeps a record. To <em>recall</em> it is to send
 * its next call through the slow path, where it announces the current epoch or notices a close.
 *
 * <p>The invariants:
 *
 * <ol>
 *   <li>A thread touches a map's native memory only while it holds a thread record.
 *   <li>A record has one holder at a time, who alone changes its plain fields.
 *   <li>The epoch advances only when every held record, and every external reader that is not idle,
 *       has announced it. So one stalled thread delays all reclamation in its map.
 *   <li>Memory that was retired in epoch {@code e} is not reused before epoch {@code e + 3}.
 *   <li>After a close no call begins, and the region is freed once, when every record is free.
 * </ol>
 */
@NullMarked
package io.dhash.internal.reclaim;

import org.jspecify.annotations.NullMarked;
