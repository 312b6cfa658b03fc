/** Decides when a table is replaced, and by whom. */
@NullMarked
package io.dhash.internal.rebuild;

import org.jspecify.annotations.NullMarked;
