package io.dhash.internal.records;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Checks the backups of a map of records that no thread is changing. */
public final class BackupAudit {
  private final Set<Long> owned = new HashSet<>();

  private BackupAudit() {}

  /** Each record is in its node, and each backup belongs to one thread record or to the pool. */
  public static void check(RecordStore store, Collection<Long> nodes) {
    for (long node : nodes) {
      require(!States.isInBackup(Nodes.value(node)), "a record is left in a backup");
    }
    BackupAudit audit = new BackupAudit();
    for (ThreadRecord thread : store.engine.reclaimer().records()) {
      if (thread.attachment instanceof Workspace work && work.backup != 0) {
        audit.addOwnerOf(work.backup);
      }
    }
    Backups backups = backupsOf(store);
    long spare = fieldOf(backups, "spare", AtomicLong.class).get();
    for (; spare != 0; spare = Memory.loadPlain(backups.of(spare), Backup.RECORD)) {
      audit.addOwnerOf(backups.of(spare));
    }
    int created = fieldOf(backups, "created", AtomicInteger.class).get();
    for (int index = 0; index < created; index++) {
      require(audit.owned.contains(backups.of(States.firstVersion(index))), "a backup is leaked");
    }
  }

  static Backups backupsOf(RecordStore store) {
    return fieldOf(store, "backups", Backups.class);
  }

  private void addOwnerOf(long backup) {
    require(owned.add(backup), "a backup has two owners");
  }

  private static void require(boolean holds, String finding) {
    if (!holds) {
      throw new AssertionError("at rest, " + finding);
    }
  }

  private static <T> T fieldOf(Object owner, String name, Class<T> type) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return type.cast(field.get(owner));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the audit of backups needs the field " + name, e);
    }
  }
}
