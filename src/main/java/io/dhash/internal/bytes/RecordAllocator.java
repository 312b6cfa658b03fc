package io.dhash.internal.bytes;

import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;

/** Allocates, moves and retires records together with their pieces. */
final class RecordAllocator {
  private final Cells cells;

  RecordAllocator(Cells cells) {
    this.cells = cells;
  }

  /**
   * Returns a record whose payload has yet to be written. If there is no memory, it gives back what
   * it took and throws {@link AllocationFailure}.
   */
  long allocate(ThreadRecord thread, long version, int keyLength, int valueLength) {
    int payload = keyLength + valueLength;
    int pieces = Records.piecesFor(payload);
    if (pieces != 0) {
      cells.requireRoom(thread, SizeClasses.LARGEST_DENSE, payload / Records.PIECE_PAYLOAD);
    }
    long record = cells.allocate(thread, Records.bytesFor(payload));
    Records.initialize(record, version, keyLength, valueLength);
    if (pieces != 0) {
      addPieces(thread, record, 0, null);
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
  long copy(ThreadRecord thread, long original, long version, Evacuations plans) {
    int payload = Records.payloadLength(original);
    long copy = plans.allocate(thread, Records.bytesFor(payload));
    Records.initialize(copy, version, Records.keyLength(original), Records.valueLength(original));
    if (Records.isLarge(original)) {
      addPieces(thread, copy, original, plans);
    } else {
      Memory.copy(Records.addressOf(original, 0), Records.addressOf(copy, 0), payload);
    }
    return copy;
  }

  /**
   * Gives a record new, empty pieces, or if it is a copy, those of its original, moved as {@code
   * plans} say. If there is no memory, it retires the record and throws.
   */
  private void addPieces(
      ThreadRecord thread, long record, long original, @Nullable Evacuations plans) {
    int payload = Records.payloadLength(record);
    int added = 0;
    try {
      for (; added < Records.piecesFor(payload); added++) {
        int bytes = Records.pieceBytes(payload, added);
        long piece =
            plans == null
                ? cells.allocate(thread, bytes)
                : keepOrMove(thread, Records.piece(original, added), bytes, plans);
        Records.setPiece(record, added, piece);
      }
    } catch (AllocationFailure noMemory) {
      retire(thread, record, original, added);
      throw noMemory;
    }
  }

  private static long keepOrMove(ThreadRecord thread, long piece, int bytes, Evacuations plans) {
    if (!plans.covers(piece, bytes)) {
      return piece;
    }
    long moved = plans.allocate(thread, bytes);
    Memory.copy(piece + Long.BYTES, moved + Long.BYTES, bytes - Long.BYTES);
    return moved;
  }

  void retire(ThreadRecord thread, long record) {
    retireUnshared(thread, record, 0);
  }

  /**
   * Retires a record, but not the pieces that it shares with {@code twin}: its {@link #copy}, its
   * original, or 0.
   */
  void retireUnshared(ThreadRecord thread, long record, long twin) {
    retire(thread, record, twin, Records.piecesFor(Records.payloadLength(record)));
  }

  private void retire(ThreadRecord thread, long record, long twin, int pieces) {
    int payload = Records.payloadLength(record);
    for (int i = 0; i < pieces; i++) {
      long piece = Records.piece(record, i);
      if (twin == 0 || piece != Records.piece(twin, i)) {
        cells.retire(thread, piece, Records.pieceBytes(payload, i));
      }
    }
    cells.retire(thread, record, Records.bytesFor(payload));
  }
}
