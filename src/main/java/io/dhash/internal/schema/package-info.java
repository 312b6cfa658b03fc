/**
 * What a map of records knows of its struct. {@code Schema} is a {@code MemoryLayout} reduced to a
 * size and a list of {@code Field}s, which is what snapshots and shared files store. {@code
 * RecordType} derives a layout from a Java {@code record}, and converts between the two. Nothing
 * here touches a map, and every object is immutable.
 */
@NullMarked
package io.dhash.internal.schema;

import org.jspecify.annotations.NullMarked;
