package io.dhash.internal.share;

import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout.Bundle;
import io.dhash.internal.layout.Layout.Entry;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Piece;
import io.dhash.internal.layout.Layout.Secret;
import io.dhash.internal.memory.FileView;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Looks up a key of bytes as {@code native-layout/README.md} specifies. The caller has announced an
 * epoch.
 */
final class EntrySearch {
  private final FileView view;
  private final TableSearch index;
  private final Fingerprint fingerprint;

  EntrySearch(FileView view, TableSearch index) {
    this.view = view;
    this.index = index;
    long words = view.loadVolatile(Header.SECRET_WORDS);
    if (words != Secret.SIPHASH && words != Secret.MULTIPLY_SHIFT) {
      throw Attachment.damaged("its fingerprint has a secret of " + words + " words");
    }
    long[] secret = new long[(int) words];
    Arrays.setAll(secret, i -> view.loadVolatile(Header.SECRET + (long) i * Long.BYTES));
    this.fingerprint = Fingerprint.withSecret(secret);
  }

  /** Returns a copy of the value, or null. */
  byte @Nullable [] get(byte[] given) {
    // Copy the key, so that the bytes that are hashed are the bytes that are compared.
    byte[] key = Arrays.copyOf(given, given.length + Long.BYTES);
    long group = index.get(fingerprint.of(key, given.length));
    if ((group & Bundle.TAG) == 0) {
      return group == 0 ? null : valueIn(group, key, given.length);
    }
    long bundle = group - Bundle.TAG;
    long count = view.loadVolatile(bundle + Bundle.COUNT);
    if (Long.compareUnsigned(count, Bundle.MAX_COUNT) > 0) {
      throw Attachment.damaged("a bundle has " + count + " members");
    }
    byte[] value = null;
    for (long i = 0; i < count && value == null; i++) {
      long entry = bundle + view.loadVolatile(bundle + Bundle.MEMBERS + i * Long.BYTES);
      value = valueIn(entry, key, given.length);
    }
    return value;
  }

  /** Returns a copy of the entry's value if the entry has this key, or else null. */
  private byte @Nullable [] valueIn(long entry, byte[] key, int keyLength) {
    long shape = view.loadVolatile(entry + Entry.SHAPE);
    boolean large = (shape & Entry.LARGE) != 0;
    long valueLength = large ? shape >>> 32 : (shape >>> 16) & 0xFFFF;
    if ((shape & (large ? Entry.LARGE - 1 : 0xFFFF)) != keyLength) {
      return null;
    }
    if (valueLength > Entry.MAX_VALUE_BYTES) {
      throw Attachment.damaged("a value has " + valueLength + " bytes");
    }
    for (int done = 0, run; done < keyLength; done += run) {
      run = runAt(done, keyLength - done);
      if (!view.matches(offsetOf(entry, large, done), key, done, run)) {
        return null;
      }
    }
    byte[] value = new byte[(int) valueLength];
    for (int done = 0, run; done < value.length; done += run) {
      run = runAt(keyLength + done, value.length - done);
      view.copyOut(offsetOf(entry, large, keyLength + done), value, done, run);
    }
    return value;
  }

  /** How many of the {@code wanted} bytes from this position of a payload are contiguous. */
  private static int runAt(int position, int wanted) {
    return Math.min(wanted, Piece.PAYLOAD_BYTES - position % Piece.PAYLOAD_BYTES);
  }

  private long offsetOf(long entry, boolean large, int position) {
    if (!large) {
      return entry + Entry.PAYLOAD + position;
    }
    long number = position / Piece.PAYLOAD_BYTES;
    long piece = entry + view.loadVolatile(entry + Entry.PIECES + number * Long.BYTES);
    return piece + Piece.PAYLOAD + position % Piece.PAYLOAD_BYTES;
  }
}
