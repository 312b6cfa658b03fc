/** Iterates over a map while it changes. */
@NullMarked
package io.dhash.internal.iteration;

import org.jspecify.annotations.NullMarked;
