/**
 * The snapshot file. This package knows nothing of maps: it writes and reads a sequence of entries,
 * in the format that {@code docs/snapshots.md} gives.
 *
 * <p>{@link io.dhash.internal.snapshot.SnapshotWriter} writes to an {@code AtomicFile}, so the path
 * always holds either the old snapshot or the whole new one. {@code FileAccess} gives the new file
 * the old one's access rights. {@link io.dhash.internal.snapshot.SnapshotReader} trusts nothing in
 * a file, and returns no byte before its checksum has passed.
 */
@NullMarked
package io.dhash.internal.snapshot;

import org.jspecify.annotations.NullMarked;
