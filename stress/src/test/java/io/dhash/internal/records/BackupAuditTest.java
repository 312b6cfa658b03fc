package io.dhash.internal.records;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.Backstage;
import io.dhash.Maintenance;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.dhash.DhashPoints;
import io.dhash.internal.memory.Memory;
import io.dhash.stress.subject.RecordSpecimen;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckedMap;
import io.dhash.stress.torture.checker.CheckingMode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Misplaces a backup in each way, to show that the audit notices. */
class BackupAuditTest {
  @AutoClose private static final CheckingMode MODE = new CheckingMode();

  @AutoClose
  private final CheckedMap map =
      MODE.open(Subject.RECORD_DHASH, Setup.DEFAULT.maintenance(new Maintenance()));

  private final Backups backups =
      BackupAudit.backupsOf(Backstage.callsOf(((RecordSpecimen) map.specimen()).map()).store);
  private long node;

  /** A state that names the backup of the thread record that has written. */
  private long inBackup;

  @BeforeEach
  void writeOneKey() {
    map.specimen().put(1, 10);
    map.audit();
    node = DhashPoints.nodeOf(map.specimen(), 1).address();
    inBackup = States.inBackup(Nodes.value(node));
  }

  @Test
  void findsARecordThatIsLeftInABackup() {
    Memory.storeRelease(node, Nodes.VALUE, inBackup);
    assertFinds("left in a backup");
  }

  @Test
  void findsALeakedBackup() {
    var _ = backups.take();
    assertFinds("leaked");
  }

  @Test
  void findsABackupWithTwoOwners() {
    backups.giveBack(inBackup);
    assertFinds("two owners");
  }

  private void assertFinds(String finding) {
    assertThatThrownBy(map::audit).isInstanceOf(AssertionError.class).hasMessageContaining(finding);
  }
}
