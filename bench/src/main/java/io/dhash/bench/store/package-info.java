/** The maps that are measured, each behind the same small interface and on its fastest API. */
@NullMarked
package io.dhash.bench.store;

import org.jspecify.annotations.NullMarked;
