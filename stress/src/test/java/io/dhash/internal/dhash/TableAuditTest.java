package io.dhash.internal.dhash;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.Maintenance;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.Memory;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckedMap;
import io.dhash.stress.torture.checker.CheckingMode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Damages a chain in each way that breaks G3 or G8, to show that the audit notices. */
class TableAuditTest {
  @AutoClose private static final CheckingMode MODE = new CheckingMode();

  @AutoClose
  private final CheckedMap map =
      MODE.open(
          Subject.LONG_DHASH,
          Setup.DEFAULT.seed(1).tuning(new Tuning(2, 1, false)).maintenance(new Maintenance()));

  private final Table table = TableAudit.currentTable((DhashEngine) map.specimen().engine());
  private long first;
  private long second;

  @BeforeEach
  void fillBothBuckets() {
    for (long key = 0; key < 32; key++) {
      map.specimen().put(key, key);
    }
    map.audit();
    first = table.node(Nodes.link(table.head(0)));
    second = table.node(Nodes.link(first));
  }

  @Test
  void findsANodeThatNoChainHolds() {
    Memory.storeRelease(table.head(0), Nodes.LINK, linkTo(second));
    assertFinds("allocated and unreachable");
  }

  @Test
  void findsANodeThatIsLinkedTwice() {
    Memory.storeRelease(table.head(1), Nodes.LINK, linkTo(second));
    assertFinds("reachable twice");
  }

  @Test
  void findsARetiredNodeInAChain() {
    long key = Nodes.key(first);
    map.specimen().remove(key);
    Memory.storeRelease(first, Nodes.VALUE, key);
    Memory.storeRelease(first, Nodes.LINK, linkTo(second));
    Memory.storeRelease(table.head(0), Nodes.LINK, linkTo(first));
    assertFinds("reachable and not allocated");
  }

  @Test
  void findsAKeyInTwoNodes() {
    Memory.storePlain(second, Nodes.KEY, Nodes.key(first));
    assertFinds("a key twice");
  }

  @Test
  void findsAKeyInTheWrongBucket() {
    Memory.storePlain(first, Nodes.KEY, Nodes.key(table.node(Nodes.link(table.head(1)))));
    assertFinds("another bucket");
  }

  @Test
  void findsADeadNode() {
    Memory.storeRelease(second, Nodes.VALUE, Operations.MISSING);
    assertFinds("a dead node");
  }

  @Test
  void findsAFlagLeftBehind() {
    Memory.storeRelease(first, Nodes.LINK, Nodes.link(first) | Links.IN_HAZARD);
    assertFinds("a flag");
  }

  @Test
  void findsAWrongTag() {
    Memory.storeRelease(table.head(0), Nodes.LINK, linkTo(first) ^ Long.lowestOneBit(Links.TAG));
    assertFinds("the wrong tag");
  }

  private long linkTo(long node) {
    return table.linkTo(node) | Links.tagOf(Nodes.key(node));
  }

  private void assertFinds(String finding) {
    assertThatThrownBy(map::audit).isInstanceOf(AssertionError.class).hasMessageContaining(finding);
  }
}
