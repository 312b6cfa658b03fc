/**
 * The parts of a hash table that are the same in every engine.
 *
 * <ul>
 *   <li>{@code TableShape} decides the bucket of each key: a size, a hash function and a seed. Read
 *       it first.
 *   <li>{@code TableMemory} is the native memory of one table.
 *   <li>{@code StrayKeys} lists the keys for which a user's hash threw during a rebuild.
 *   <li>{@code ThreadContext} is the per-thread state of an engine, and {@code SizeCounter} adds up
 *       the counts in it.
 * </ul>
 *
 * <p>The memory of a table goes through these states. If no other thread has seen the table, it can
 * be freed at once instead.
 *
 * <pre>{@code
 * allocated, zeroed -> faulted in, step by step -> in use -> retired -> freed after a grace period
 * }</pre>
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A table's shape never changes. A new size, hash or seed takes a new table.
 *   <li>A key's bucket in a table does not change once the key may be in that table.
 *   <li>A key is counted before its insert takes effect, and its removal is counted after that has
 *       taken effect. So the count may be briefly too high, but never misses a key that stays.
 * </ul>
 */
@NullMarked
package io.dhash.internal.table;

import org.jspecify.annotations.NullMarked;
