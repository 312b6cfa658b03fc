/** Allocates cells and tables, and frees them once the reclaimer allows. */
@NullMarked
package io.dhash.internal.alloc;

import org.jspecify.annotations.NullMarked;
