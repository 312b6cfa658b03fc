/**
 * Epoch-based reclamation: decides when no thread can still be reading memory that was unlinked.
 * This package frees nothing but the whole region, at the close. The {@code alloc} package holds
 * what is retired, and asks here when it may be reused.
 *
 * <p>Start at {@link io.dhash.internal.reclaim.Reclaimer}, which has the epoch. A thread has three
 * ways to read a map safely:
 *
 * <ul>
 *   <li>A write, a move, a batch or a step of an iteration <em>pins</em> a {@code ThreadRecord} by
 *       CAS, announces the epoch in it, and unpins it at its end. {@code ThreadRecords} is a map's
 *       array of them. A handle's {@code Registration} keeps a record from call to call instead,
 *       and any thread that it is in the way of <em>withdraws</em> it.
 *   <li>A lookup announces nothing, and <em>validates</em> that the epoch has not changed. If it
 *       has, the lookup starts again with a record. {@code Validator} gives the rules.
 *   <li>A reader in C or in another JVM announces the epoch in native memory. {@code
 *       ExternalReaders} stands for those.
 * </ul>
 *
 * <p>The invariants:
 *
 * <ol>
 *   <li>A thread writes to a map's native memory only while it holds a thread record, and trusts
 *       what it reads only while it holds one or once it has validated.
 *   <li>A record has one holder at a time, who alone changes its plain fields. A record that a
 *       handle keeps can be freed by any thread while the handle is between calls.
 *   <li>The epoch advances only when every held record, and every external reader that is not idle,
 *       has announced it. So one thread that stalls in a call delays all reclamation in its map.
 *   <li>Memory that was retired in epoch {@code e} is not reused before epoch {@code e + 3}.
 *   <li>After a close no call begins and no validation succeeds. The region is freed once, when
 *       every record is free.
 * </ol>
 */
@NullMarked
package io.dhash.internal.reclaim;

import org.jspecify.annotations.NullMarked;
