package io.dhash.internal.bytes;

import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Slot;
import org.jspecify.annotations.Nullable;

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
      addPieces(slot, record, 0, null);
    }
    return record;
  }

  /** Whether the record, or a piece of it, keeps a sparse slab in use. */
  static boolean shouldMove(long record, Evacuations plans) {
    int payload = Records.payloadLength(record);
    for (int i = Records.piecesFor(payload) - 1; i >= 0; i--) {
      if (plans.covers(Records.piece(record, i), Records.pieceBytes(payload, i))) {
        return true;
      }
    }
    return plans.covers(record, Records.bytesFor(payload));
  }

  /** Returns an equal record that shares those pieces of the original that need not move. */
  long copy(Slot slot, long original, long version, Evacuations plans) {
    int payload = Records.payloadLength(original);
    long copy = plans.allocate(slot, Records.bytesFor(payload));
    Records.initialize(copy, version, Records.keyLength(original), Records.valueLength(original));
    if (Records.isLarge(original)) {
      addPieces(slot, copy, original, plans);
    } else {
      Memory.copy(Records.addressOf(original, 0), Records.addressOf(copy, 0), payload);
    }
    return copy;
  }

  /** Gives a record empty pieces, or in a move those of its original. A failure retires it. */
  private void addPieces(Slot slot, long record, long original, @Nullable Evacuations plans) {
    int payload = Records.payloadLength(record);
    int added = 0;
    try {
      for (; added < Records.piecesFor(payload); added++) {
        int bytes = Records.pieceBytes(payload, added);
        long piece =
            plans == null
                ? cells.allocate(slot, bytes)
                : keepOrMove(slot, Records.piece(original, added), bytes, plans);
        Records.setPiece(record, added, piece);
      }
    } catch (Shortage shortage) {
      retire(slot, record, original, added);
      throw shortage;
    }
  }

  private static long keepOrMove(Slot slot, long piece, int bytes, Evacuations plans) {
    if (!plans.covers(piece, bytes)) {
      return piece;
    }
    long moved = plans.allocate(slot, bytes);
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
