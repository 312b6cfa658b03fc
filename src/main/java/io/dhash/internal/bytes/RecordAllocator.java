package io.dhash.internal.bytes;

import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Slot;

/** Allocates, moves and retires records together with their pieces. */
final class RecordAllocator {
  private final Cells cells;

  RecordAllocator(Cells cells) {
    this.cells = cells;
  }

  /** Returns a record without its payload, or throws {@link Shortage} and keeps nothing. */
  long allocate(Slot slot, long version, int keyLength, int valueLength) {
    int payload = keyLength + valueLength;
    int pieces = Records.piecesFor(payload);
    if (pieces != 0) {
      cells.requireRoom(slot, SizeClasses.LARGEST_DENSE, payload / Records.PIECE_PAYLOAD);
    }
    long record = cells.allocate(slot, Records.bytesFor(payload));
    Records.initialize(record, version, keyLength, valueLength);
    if (pieces != 0) {
      addPieces(slot, record, 0);
    }
    return record;
  }

  /** Whether the record, or a piece of it, keeps a sparse slab in use. */
  boolean shouldMove(long record) {
    int payload = Records.payloadLength(record);
    for (int i = Records.piecesFor(payload) - 1; i >= 0; i--) {
      if (cells.shouldMove(Records.piece(record, i), Records.pieceBytes(payload, i))) {
        return true;
      }
    }
    return cells.shouldMove(record, Records.bytesFor(payload));
  }

  /** Returns an equal record that shares those pieces of the original that need not move. */
  long copy(Slot slot, long original, long version) {
    int payload = Records.payloadLength(original);
    long copy = cells.allocateDensely(slot, Records.bytesFor(payload));
    Records.initialize(copy, version, Records.keyLength(original), Records.valueLength(original));
    if (Records.isLarge(original)) {
      addPieces(slot, copy, original);
    } else {
      Memory.copy(Records.addressOf(original, 0), Records.addressOf(copy, 0), payload);
    }
    return copy;
  }

  /** Gives a record empty pieces, or those of an {@code original}. A failure retires the record. */
  private void addPieces(Slot slot, long record, long original) {
    int payload = Records.payloadLength(record);
    int added = 0;
    try {
      for (; added < Records.piecesFor(payload); added++) {
        int bytes = Records.pieceBytes(payload, added);
        long piece =
            original == 0
                ? cells.allocate(slot, bytes)
                : keepOrMove(slot, Records.piece(original, added), bytes);
        Records.setPiece(record, added, piece);
      }
    } catch (Shortage shortage) {
      retire(slot, record, original, added);
      throw shortage;
    }
  }

  private long keepOrMove(Slot slot, long piece, int bytes) {
    if (!cells.shouldMove(piece, bytes)) {
      return piece;
    }
    long moved = cells.allocateDensely(slot, bytes);
    Memory.copy(piece + Long.BYTES, moved + Long.BYTES, bytes - Long.BYTES);
    return moved;
  }

  void retire(Slot slot, long record) {
    retireUnshared(slot, record, 0);
  }

  /** Retires a record, but not the pieces that it shares with its {@link #copy} or original. */
  void retireUnshared(Slot slot, long record, long twin) {
    retire(slot, record, twin, Records.piecesFor(Records.payloadLength(record)));
  }

  private void retire(Slot slot, long record, long twin, int pieces) {
    int payload = Records.payloadLength(record);
    for (int i = 0; i < pieces; i++) {
      long piece = Records.piece(record, i);
      if (twin == 0 || piece != Records.piece(twin, i)) {
        cells.retire(slot, piece, Records.pieceBytes(payload, i));
      }
    }
    cells.retire(slot, record, Records.bytesFor(payload));
  }
}
