/**
 * The DHASH and DHASH_LAZY engines: chained hash tables that can change their size and their hash
 * function while they are in use. They implement "DHASH: Dynamic Non-Blocking Hash Tables" (Wang,
 * Liu, Fu, Xiao and Tian), to which the algorithm numbers in this package refer.
 *
 * <h2>Where to start</h2>
 *
 * <ul>
 *   <li>{@code DynamicTable} has lookup, delete and insert (Algorithms 4, 5 and 6). Read it first.
 *   <li>{@code DhashRebuild} moves the nodes to the next table (Algorithm 3).
 *   <li>{@code Table} is one bucket array (Algorithm 2), and {@code Links} is the format of a next
 *       pointer.
 *   <li>{@code Buckets} is the interface of a bucket's list (Algorithm 1). DHASH uses {@code
 *       MichaelList} (Algorithm 7, in the appendix) with {@code Dcss}. DHASH_LAZY uses {@code
 *       LazyList}.
 *   <li>{@code DhashEngine} connects these to the allocator and the rebuild coordinator.
 * </ul>
 *
 * <p>A call on the map first tries {@code DhashFastPath}, which handles the default hash as long as
 * it meets no other write and no moving lane. If it returns {@code FALLBACK}, the call takes the
 * slow path through {@code DhashEngine} to {@code DynamicTable}, which handles every case.
 *
 * <h2>States</h2>
 *
 * <p>A node is <em>alive</em> until its value is set to the missing value, and <em>dead</em> from
 * then on. A rebuild divides the old buckets into <em>lanes</em>. A thread that moves the nodes of
 * a lane is a <em>mover</em>. Each lane has a <em>hazard slot</em>, which names the node that is
 * between the two tables, and a <em>guard</em> word, which stops inserts.
 *
 * <pre>{@code
 * removal:  alive -> dead -> marked LOGIC_RM -> unlinked -> retired
 * move:     old list -> hazard slot set -> IN_HAZARD -> unlinked -> new list -> slot cleared
 * guard:    0 -> MOVING -> MOVED
 * }</pre>
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>A moving node enters each of its three places (old list, hazard slot, new list) before it
 *       leaves the previous one. Searches look in the same order, so they find every node that is
 *       alive throughout the search (the paper's Lemma 1).
 *   <li>A key has at most one live node. {@code DynamicTable} gives the rules that ensure this.
 *   <li>A node keeps its address and its key until it is retired, and a dead node stays dead.
 *   <li>A node is retired once: by the thread that unlinks it, or by its mover if it has {@code
 *       IN_HAZARD} set.
 * </ol>
 *
 * <h2>Where operations take effect</h2>
 *
 * <p>An insert takes effect at the CAS that replaces its DCSS descriptor with the link to its node,
 * whichever thread makes that CAS. On DHASH_LAZY it takes effect at the CAS that links the node and
 * releases the lock. An update or a removal takes effect at its CAS on the node's value, on the
 * fast path and the slow path alike. A lookup that finds a value takes effect at its load of it.
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>Algorithm 5 removes a key by setting {@code LOGIC_RM}. Here marking and unlinking only
 *       clean up after the CAS on the value, so that updates and removals compete for one word.
 *   <li>Algorithm 3 waits for three grace periods. Here a rebuild waits for no reader, so that the
 *       map can grow behind a stalled one. A slow search follows the tables one after another, and
 *       only the freeing of an old table waits.
 *   <li>Algorithm 6 sends all inserts to the new table once a rebuild has begun. Here that happens
 *       lane by lane, so most writes search one table and can keep to the fast path.
 *   <li>With parallel movers, the paper's searches check the {@code rebuild_cur} of each. Here a
 *       search checks the one hazard slot of its lane.
 *   <li>The paper detects a search that has followed a node into another list by the node's bucket
 *       number. Old and new numbers can be equal, so here each link holds its table's generation.
 *   <li>Lists are ordered by a tag of the key first, which spares writers some cache misses.
 *   <li>Each thread record reuses one DCSS descriptor, so an insert allocates none.
 * </ul>
 */
@NullMarked
package io.dhash.internal.dhash;

import org.jspecify.annotations.NullMarked;
