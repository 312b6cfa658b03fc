/** The DHASH engine. {@link io.dhash.internal.table.DynamicTable} has the overview. */
@NullMarked
package io.dhash.internal.table;

import org.jspecify.annotations.NullMarked;
