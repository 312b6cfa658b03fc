/** The DHASH engine. {@link io.dhash.internal.dhash.DynamicTable} has the overview. */
@NullMarked
package io.dhash.internal.dhash;

import org.jspecify.annotations.NullMarked;
