/**
 * What the public maps do between their arguments and an engine: check the arguments, hold a thread
 * record around each call, retry after making room, and manage the map's lifetime.
 *
 * <p>Start at {@link io.dhash.internal.map.MapAccess}, through which a call enters and leaves a
 * map, and then read {@code LongCalls} or {@code BytesCalls}, which have the operations.
 *
 * <pre>{@code
 * LongMap,  its view, snapshots, native writes --> LongCalls  -----------------> engine
 * BytesMap, its view, snapshots, native writes --> BytesCalls --> BytesStore --> engine
 * }</pre>
 *
 * <p>A map has one {@code MapAccess} for its plain calls. Each handle has another, whose {@code
 * FastPathRegistration} saves its calls the atomic instruction. They share a {@code Lifetime},
 * which closes the engine when the map is closed or unreachable, and a {@code RecursionGuard}. The
 * cursors, {@code SnapshotSaver}, {@code SnapshotLoader} and {@code NativeWrites} are built from
 * the same calls.
 *
 * <p>A map is open, then closed, and at last freed, once no thread holds a record. The invariants:
 *
 * <ol>
 *   <li>Every operation on native memory lies between {@code enter} and {@code exit}, or is an
 *       optimistic lookup.
 *   <li>A call gives up its thread record before it waits for memory or for a file, and long
 *       operations take one for each step. So none holds up reclamation for long.
 *   <li>A write that finds the map full has changed nothing.
 *   <li>A closed map reports that it is closed, in preference to a bad key or value.
 *   <li>Neither maintenance nor the cleaner refers to the {@code Lifetime}, so a map that the user
 *       drops can be collected, unless it has given out its native address.
 * </ol>
 */
@NullMarked
package io.dhash.internal.map;

import org.jspecify.annotations.NullMarked;
