/**
 * The FLAT engine: open addressing with keys and values inline, after Martin and Davis, "A Scalable
 * Non-Blocking Concurrent Hash Table Implementation with Incremental Rehashing".
 *
 * <p>Begin with {@code Words} for the states of a slot, {@code Operations} for lookups and writes,
 * and {@code Rehash} for how a table is replaced. docs/flat.md has the invariants F1 to F6.
 */
@NullMarked
package io.dhash.internal.flat;

import org.jspecify.annotations.NullMarked;
