/** Allocates cells, and frees memory once no thread can still be reading it. */
@NullMarked
package io.dhash.internal.reclaim;

import org.jspecify.annotations.NullMarked;
