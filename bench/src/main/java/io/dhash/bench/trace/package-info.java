/** Order events, read from a user's file or generated from a seed. */
@NullMarked
package io.dhash.bench.trace;

import org.jspecify.annotations.NullMarked;
