package io.dhash.internal.records;

import io.dhash.internal.layout.Layout.RecordState;

/**
 * The format of a node's value in a map of records. It is 0 once the key is removed.
 *
 * <pre>
 *  63   62        22   21          2       1           0
 * | 0 |   sequence   | backup index  | PRESENT | IN_BACKUP |
 * </pre>
 *
 * <p>A <em>version</em> is such a value without {@code IN_BACKUP}. Each write takes the next
 * sequence number of the backup that it fills, so versions are unique without a shared counter. One
 * could repeat only after 2^41 writes through one backup, which take more than a day.
 */
final class States {
  private static final long SEQUENCE_STEP =
      (long) RecordState.MAX_BACKUPS << RecordState.INDEX_SHIFT;

  private States() {}

  /** What a new backup starts from. */
  static long firstVersion(int index) {
    return (long) index << RecordState.INDEX_SHIFT | RecordState.PRESENT;
  }

  static long nextVersion(long version) {
    return (version + SEQUENCE_STEP) & Long.MAX_VALUE;
  }

  static long version(long state) {
    return state & ~RecordState.IN_BACKUP;
  }

  static long inBackup(long version) {
    return version | RecordState.IN_BACKUP;
  }

  static boolean isInBackup(long state) {
    return (state & RecordState.IN_BACKUP) != 0;
  }

  static int backupIndex(long state) {
    return (int) (state >>> RecordState.INDEX_SHIFT) & (RecordState.MAX_BACKUPS - 1);
  }
}
