/**
 * Keys and values of any length, on top of an engine for longs.
 *
 * <p>The engine is the <em>index</em>: it maps a key's secret 64-bit fingerprint to the offset of
 * an immutable record, or of a bundle of the records that share the fingerprint. Every write takes
 * effect at one compare-and-set in the index, and retires what that has replaced. So rebuilds,
 * reclamation and iteration are the engine's, and no reader sees a value change.
 */
@NullMarked
package io.dhash.internal.bytes;

import org.jspecify.annotations.NullMarked;
