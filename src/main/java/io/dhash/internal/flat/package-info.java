/**
 * The FLAT engine: a lock-free table with linear probing, whose keys and values are stored inline.
 * It follows "A Scalable Non-Blocking Concurrent Hash Table Implementation with Incremental
 * Rehashing" (Martin and Davis). Beyond that design, a rehash can shrink the table or be requested,
 * each rehash takes a new seed, and epoch-based reclamation replaces the garbage collector.
 *
 * <h2>Where to start</h2>
 *
 * <ul>
 *   <li>{@code Slots} and {@code Words} define a slot and its states. Read them first.
 *   <li>{@code Operations} has lookups and writes. It is the slow path, to which a call comes
 *       through {@code FlatEngine} when {@code FlatFastPath} has returned {@code FALLBACK}.
 *   <li>{@code Rehash} replaces a table. It shares the work out in {@code Chunks}, and {@code
 *       Mover} moves each slot.
 *   <li>{@code Permits} keeps a table from filling up, and {@code FlatResizePolicy} decides when to
 *       rehash.
 * </ul>
 *
 * <h2>States</h2>
 *
 * <p>A <em>slot</em> is a key and a <em>word</em>, which holds an encoded value or a state. The
 * search for a key begins at its <em>home</em> slot, and ends at the key or at an empty slot. A
 * writer <em>claims</em> an empty slot by storing its key there. The key then stays even if it is
 * removed, so only a rehash frees slots. Key 0 marks an empty slot, and {@code ZeroKey} keeps its
 * value outside the table.
 *
 * <pre>{@code
 * the word of a slot:  UNWRITTEN -> value <-> REMOVED
 *                          |          |          |
 *                          |        frozen       |
 *                          |          v          |
 *                          +------> MOVED <------+
 *
 * a rehash:            PLANNED -> CLOSED -> MOVING or ABANDONED
 * }</pre>
 *
 * <p>A rehash moves the values of its <em>source</em> table to its <em>target</em>. Once the source
 * is closed, it admits no new key, unless its entries do not fit in the target and the rehash is
 * abandoned. While the rehash is moving, new keys go to the target, and values that have not yet
 * moved are still read, changed and removed in the source.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li><b>F1.</b> A key has at most one slot in a table. A slot's key is set once, by a CAS on the
 *       first empty slot of that key's search.
 *   <li><b>F2.</b> Movers see every slot that gets a value. A writer claims the slot, then checks
 *       that the table is not closed, and then writes the value. Movers read the keys after the
 *       table has closed, and set each claimed slot without a value to {@code MOVED}.
 *   <li><b>F3.</b> A value is copied once. A copy is a CAS from {@code UNWRITTEN}, and no slot
 *       returns to that state.
 *   <li><b>F4.</b> Every table has an empty slot, so every search ends. A writer needs a permit to
 *       claim a slot. The copies have a reserve of permits, which is the number of entries counted
 *       after the source closed, including the inserts that were under way.
 *   <li><b>F5.</b> One table at a time answers for a key. A writer enters the target only once the
 *       key's slot in the source is {@code MOVED}, or a search that began after the source closed
 *       has found no slot. Until then any copy equals the frozen value, so a lookup may read
 *       either.
 *   <li><b>F6.</b> The current table has a slot for each key that has been present since before the
 *       rehash of that table began. Keys stay in their slots when values move, and a table becomes
 *       current only when all of its predecessor has moved.
 * </ul>
 *
 * <h2>Where operations take effect</h2>
 *
 * <p>A write that changes something takes effect at its CAS on the word. A call that finds a value
 * or {@code REMOVED} takes effect at its load of the word, or for a frozen slot at the first of its
 * two loads. A call that finds no slot, or {@code UNWRITTEN}, in a table that is still not moving
 * afterwards takes effect at that load. If it came to that table from a source in which the key had
 * no value yet, it takes effect at its load in the source instead.
 */
@NullMarked
package io.dhash.internal.flat;

import org.jspecify.annotations.NullMarked;
