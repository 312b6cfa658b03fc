/**
 * Structs that live in the nodes of the DHASH engine. A rebuild relinks nodes and never copies
 * them, so rebuilds, reclamation and iteration are the engine's. (A record here has nothing to do
 * with a thread record, or with the records of the {@code bytes} package.)
 *
 * <p>Start at {@link io.dhash.internal.records.RecordStore}, which has the operations. {@code
 * States} gives the format of a node's value, {@code Backups} is the pool of buffers, and {@code
 * OptimisticReads} has the lookups that write nothing.
 *
 * <p>A seqlock alone would let a writer that stops in the middle of a record block everybody. So,
 * after "Big Atomics" (Anderson, Blelloch and Jayanti), a writer first fills a <em>backup</em>, and
 * makes that the record's state with one CAS on the node's value. Only then does it copy the state
 * into the node, and say so with a second CAS.
 *
 * <pre>{@code
 *                      a write                      another write
 * insert --> IN NODE  --------->  IN BACKUP b1  ------------------->  IN BACKUP b2
 *                ^                     |                                    |
 *                +---------------------+---- the installer has copied it ---+
 * }</pre>
 *
 * <p>The writer that takes a record out of its node is its <em>installer</em>, until it has put the
 * latest state back or the key is removed. Unlike in the paper, a backup needs no grace period:
 * whoever displaces one from a node keeps it for its own next write.
 *
 * <p>The invariants:
 *
 * <ol>
 *   <li>A node's value names the place that holds one whole state of the record. That place does
 *       not change until the value has. So a reader copies, and then checks the value again.
 *   <li>No two states have the same version, in any node.
 *   <li>Only the installer writes to the record of a linked node, and a node has one at most.
 *   <li>A backup belongs to one thread record, to one node, or to the pool.
 *   <li>A write takes effect at its first CAS on the value, and a read at its first load of it.
 * </ol>
 *
 * <p>If an installer stops, the record stays in a backup, where all others can read and replace it.
 * If its process dies, copying each such backup into its node restores the usual state.
 */
@NullMarked
package io.dhash.internal.records;

import org.jspecify.annotations.NullMarked;
