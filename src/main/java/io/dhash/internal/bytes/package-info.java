/**
 * Keys and values of any length, on top of the DHASH engine for longs.
 *
 * <p>The engine is the <em>index</em>. It maps a key's secret 64-bit fingerprint to a
 * <em>group</em>: the one <em>record</em> with that fingerprint, or rarely a <em>bundle</em> of
 * several. A record holds one version of one key and its value. (It has nothing to do with a thread
 * record, which this package always calls by that full name.) Rebuilds, reclamation and iteration
 * are the engine's.
 *
 * <pre>{@code
 * key --> fingerprint --> index --+--> small record: version, lengths, key, value
 *                                 +--> large record: version, lengths --> piece, piece, ...
 *                                 +--> bundle --> record, record, ...
 * }</pre>
 *
 * <p>Start at {@link io.dhash.internal.bytes.BytesStore}, which has the operations. {@code Index}
 * swaps groups, {@code Records} and {@code Groups} give the layouts, and {@code RecordAllocator}
 * and {@code Cells} find the memory. {@code ArrayFastPath} and {@code Hints} speed up the common
 * calls. {@code Compactor} moves records out of sparse slabs.
 *
 * <p>A record is private to its writer while it is filled, then published in the index, and at last
 * retired. The invariants:
 *
 * <ol>
 *   <li>A published record or bundle never changes, except that retiring it overwrites its first
 *       word. So no reader sees a mixture of two values.
 *   <li>Every write takes effect at one compare-and-set in the index, which also publishes the new
 *       record. The writer then retires what it has replaced.
 *   <li>Every write gets a version that the map has not used before. Compaction moves a record with
 *       its version, so no operation can tell.
 *   <li>An address is valid, and is not reused, for as long as the caller holds the thread record
 *       under which it read the address.
 *   <li>A write that finds no memory throws {@code AllocationFailure}, and has changed nothing.
 * </ol>
 */
@NullMarked
package io.dhash.internal.bytes;

import org.jspecify.annotations.NullMarked;
