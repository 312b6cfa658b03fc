/**
 * Iterates over a map while other threads change and rebuild it.
 *
 * <ul>
 *   <li>{@code Walk} is the interface of an iteration, which a cursor advances step by step. Read
 *       it first.
 *   <li>{@code DistinctWalk} is the walk that never gives a key twice. It collects keys in a {@code
 *       KeyBatch}.
 *   <li>{@code KeySource} is what that walk needs from an engine.
 * </ul>
 *
 * <p>A {@code DistinctWalk} goes through these stages:
 *
 * <pre>{@code
 * FIRST_KEY -> RANGES -> ENDED
 *                |         ^
 *                v         |
 *            PARTITIONS ---+    (if the keys can no longer be listed by ranges of their hash)
 * }</pre>
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A walk gives exactly once each key that is present throughout. It may or may not give a key
 *       that is added or removed meanwhile.
 *   <li>Each entry that it gives was in the map at some moment of the step that gave it.
 *   <li>A walk holds no thread record and no native address between its steps, so an idle or
 *       abandoned one delays no reclamation.
 * </ul>
 */
@NullMarked
package io.dhash.internal.iteration;

import org.jspecify.annotations.NullMarked;
