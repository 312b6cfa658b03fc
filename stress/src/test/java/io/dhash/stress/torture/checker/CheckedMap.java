package io.dhash.stress.torture.checker;

import static java.util.stream.Collectors.toSet;

import io.dhash.Backstage;
import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.bytes.RecordAudit;
import io.dhash.internal.dhash.TableAudit;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.records.BackupAudit;
import io.dhash.stress.seam.Seam;
import io.dhash.stress.subject.BytesSpecimen;
import io.dhash.stress.subject.RecordSpecimen;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A map under the {@link Checker}. A misuse of its memory throws {@link Violation} on the thread
 * that attempts it (G7); the methods here find what only shows at rest (G8).
 */
public final class CheckedMap implements AutoCloseable {
  private static final int EXAMPLES = 5;

  private final Checker checker = new Checker(Thread.currentThread());
  private final Seam.Attachment probe;
  private final Specimen specimen;
  private final int blocksWhenNew;

  CheckedMap(Subject subject, Setup setup) {
    checker.activate();
    specimen = subject.open(setup);
    probe = Seam.attach(checker);
    blocksWhenNew = transientBlocks().size();
  }

  public Specimen specimen() {
    return specimen;
  }

  public NativeAllocator allocator() {
    return checker.allocator();
  }

  /** How many cells have been allocated again at the end of their grace period. */
  public long reuses() {
    return checker.reuses.sum();
  }

  /** How many lookups have been answered without a thread record. */
  public long optimisticAnswers() {
    return checker.shadow.optimisticAnswers.sum();
  }

  /** How many optimistic lookups have read freed or reused memory, and given no answer. */
  public long discardedLookups() {
    return checker.shadow.discardedLookups.sum();
  }

  /** How often a thread has set out to withdraw handles that were in its way. */
  public long withdrawals() {
    return checker.withdrawals.sum();
  }

  /** After a close: lets a later map have the addresses. This map's lookups are still checked. */
  public void passOn() {
    requireFreed();
    checker.shadow.passOn();
  }

  /** Throws the first violation that any thread has met. */
  public void verify() {
    Violation violation = checker.firstViolation();
    if (violation != null) {
      throw violation;
    }
  }

  /** At rest, with no rebuild under way: the allocated cells are those that the table reaches. */
  public void audit() {
    verify();
    Set<Long> reachable = reachableCells();
    Set<Long> live =
        checker.shadow.blocks().stream()
            .flatMap(block -> block.cells().stream())
            .filter(cell -> cell.state() == Cell.State.LIVE)
            .map(cell -> cell.address)
            .collect(toSet());
    requireSubset(live, reachable, "leak: cells are allocated and unreachable");
    requireSubset(reachable, live, "cells are reachable and not allocated");
  }

  /**
   * At rest, with no entries: once all is reclaimed, the map holds no more than when it was new.
   */
  public void requireNoLeak() {
    var _ = allocator().makeRoom(() -> false);
    verify();
    List<Block> blocks = transientBlocks();
    // A table that has grown keeps one array of hints for as long as it keeps its size.
    int hints = blocks.stream().anyMatch(Block::holdsHints) ? 1 : 0;
    if (blocks.size() > blocksWhenNew + hints) {
      throw new Violation(
          "leak: a new map has %d blocks, and this empty one %s".formatted(blocksWhenNew, blocks));
    }
    long allocated = checker.shadow.blocks().stream().mapToLong(block -> block.bytes).sum();
    long committed = allocator().region().committedBytes();
    if (allocated != committed) {
      throw new Violation("the budget counts " + committed + " bytes, the checker " + allocated);
    }
  }

  /** After a close, once every call has returned and every handle is closed. */
  public void requireFreed() {
    verify();
    if (!checker.shadow.isClosed()) {
      throw new Violation("leak: the region is still mapped");
    }
  }

  @Override
  public void close() {
    try (probe) {
      specimen.close();
    } finally {
      Checker.IDLE.activate();
    }
  }

  /** A map or an engine that allocates cells adds its audit here. */
  private Set<Long> reachableCells() {
    ThreadRecord thread = allocator().reclaimer().pin();
    try {
      Set<Long> cells = new HashSet<>();
      for (long node : TableAudit.nodesOf(specimen.engine(), thread)) {
        cells.add(TableAudit.cellOf(specimen.engine(), node));
      }
      if (specimen instanceof BytesSpecimen) {
        cells.addAll(RecordAudit.reachableCells(specimen.engine(), thread));
      }
      if (specimen instanceof RecordSpecimen records) {
        BackupAudit.check(Backstage.callsOf(records.map()).store, cells);
      }
      return cells;
    } finally {
      allocator().reclaimer().unpin(thread);
    }
  }

  private List<Block> transientBlocks() {
    return checker.shadow.blocks().stream().filter(block -> !block.isPermanent()).toList();
  }

  private static void requireSubset(Set<Long> cells, Set<Long> all, String finding) {
    List<String> strays =
        cells.stream()
            .filter(cell -> !all.contains(cell))
            .limit(EXAMPLES)
            .map(Long::toHexString)
            .toList();
    if (!strays.isEmpty()) {
      throw new Violation(finding + ", among them " + strays);
    }
  }
}
