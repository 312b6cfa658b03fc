/**
 * {@code make run}: order events replayed on dhash and on ConcurrentHashMap, and a collision flood.
 */
@NullMarked
package io.dhash.bench.run;

import org.jspecify.annotations.NullMarked;
