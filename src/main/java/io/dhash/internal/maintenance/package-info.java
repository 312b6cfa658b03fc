/** Runs the background work of many maps on one thread. */
@NullMarked
package io.dhash.internal.maintenance;

import org.jspecify.annotations.NullMarked;
