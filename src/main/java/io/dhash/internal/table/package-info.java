/** What the tables of all engines share. */
@NullMarked
package io.dhash.internal.table;

import org.jspecify.annotations.NullMarked;
