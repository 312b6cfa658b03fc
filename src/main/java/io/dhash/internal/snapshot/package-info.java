/** The snapshot file, which knows nothing of maps. docs/snapshots.md gives its format. */
@NullMarked
package io.dhash.internal.snapshot;

import org.jspecify.annotations.NullMarked;
