package io.dhash.stress.torture.checker;

import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Region;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What the checker knows of one block of a region, and of its cells if it is a slab. */
final class Block {
  final long address;
  final long bytes;

  /** The class that allocated it. */
  private final Class<?> origin;

  private final Call allocatedIn;
  private final Accessors accessors = new Accessors();
  private final List<Cell> cells = new ArrayList<>();
  private Cell[] cellByWord;
  private boolean freed;

  // When it was retired, and the last time that an earlier block on any of its pages was.
  private volatile long retiredAt;
  private volatile long formerLifeRetiredAt;

  Block(long address, long bytes, Class<?> origin, Call allocatedIn) {
    this.address = address;
    this.bytes = bytes;
    this.origin = origin;
    this.allocatedIn = allocatedIn;
  }

  /** Whether it is a chunk of a directory, descriptors or backups, which a map keeps for good. */
  boolean isPermanent() {
    return origin == ChunkedArray.class;
  }

  boolean holdsHints() {
    return origin.getSimpleName().equals("Hints");
  }

  synchronized boolean isFreed() {
    return freed;
  }

  synchronized List<Cell> cells() {
    return List.copyOf(cells);
  }

  /** Returns the cell that the word belongs to, or null. */
  synchronized Cell touch(long word, Call call) {
    if (freed) {
      throw new Violation("use after free of " + this);
    }
    accessors.add(call);
    return cellByWord == null ? null : cellByWord[indexOf(word)];
  }

  /** Like {@link #touch}, for a read that protects nothing. */
  synchronized void peek(long word, Lookup lookup) {
    if (freed) {
      lookup.noteStaleRead("freed memory, in " + this);
    } else if (formerLifeRetiredAt > lookup.began) {
      lookup.noteStaleRead("reused memory, in " + this);
    } else if (cellByWord != null && cellByWord[indexOf(word)] != null) {
      cellByWord[indexOf(word)].peek(lookup);
    }
  }

  void retire(long now) {
    retiredAt = now;
  }

  /** Notes that this block takes a page of an earlier one. */
  synchronized void succeed(Block earlier) {
    formerLifeRetiredAt =
        Math.max(formerLifeRetiredAt, Math.max(earlier.retiredAt, earlier.formerLifeRetiredAt));
  }

  /** The cell that begins here. The checker first hears of a cell when a thread fetches it. */
  synchronized Cell cell(long start, int cellBytes) {
    if (freed) {
      throw new Violation("use after free of a cell in " + this);
    }
    if (cellByWord == null) {
      cellByWord = new Cell[Region.SLAB_BYTES / Long.BYTES];
    }
    int first = indexOf(start);
    if (cellByWord[first] == null) {
      cells.add(new Cell(start, cellBytes));
      Arrays.fill(cellByWord, first, indexOf(start + cellBytes), cells.getLast());
    }
    return cellByWord[first];
  }

  synchronized void free(Call call) {
    if (freed) {
      throw new Violation("double free of " + this);
    }
    for (Cell cell : cells) {
      if (cell.state() != Cell.State.FREE) {
        throw new Violation(this + " is freed under " + cell);
      }
    }
    if (allocatedIn != null && allocatedIn.equals(call)) {
      accessors.remove(call); // A call may give back a block that it has not published.
    }
    release("freed");
  }

  /** Ends the block's life whatever its cells hold, as the close of the region does. */
  synchronized void release(String fate) {
    requireUnvisited(fate);
    freed = true;
    cells.clear();
    cellByWord = null;
  }

  synchronized void requireUnvisited(String fate) {
    accessors.requireAllGone(this, fate);
  }

  private int indexOf(long word) {
    return (int) ((word - address) / Long.BYTES);
  }

  @Override
  public String toString() {
    return "the block of %d bytes at %#x from %s".formatted(bytes, address, origin.getSimpleName());
  }
}
