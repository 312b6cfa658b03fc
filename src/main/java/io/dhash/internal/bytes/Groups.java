package io.dhash.internal.bytes;

import io.dhash.internal.layout.Layout.Bundle;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * A <em>group</em> is the records of the keys that share a fingerprint, as one word: 0 for none,
 * the address of the only record, or the tagged address of a <em>bundle</em>. A bundle is a cell
 * that holds a count, and each record's address relative to the bundle's own. A write replaces a
 * bundle by a copy, and never changes it.
 *
 * <p>Bundles are rare: among a billion keys, the odds that any two share a fingerprint are 1 in 37.
 */
final class Groups {
  private static final long BUNDLE = Bundle.TAG;
  private static final int COUNT = Bundle.COUNT;
  private static final int MEMBERS = Bundle.MEMBERS;

  /**
   * A bundle must fit in a cell, and is searched linearly. Nobody can reach this limit without
   * knowing the map's secret.
   */
  private static final int MAX_MEMBERS = 4096;

  private Groups() {}

  static int size(long group) {
    if (isBundle(group)) {
      return (int) Memory.loadPlain(group - BUNDLE, COUNT);
    }
    return group == 0 ? 0 : 1;
  }

  static long member(long group, int number) {
    long bundle = group - BUNDLE;
    return isBundle(group)
        ? bundle + Memory.loadPlain(bundle + (long) number * Long.BYTES, MEMBERS)
        : group;
  }

  /** Loads a word that every record and bundle has, to bring it into the cache. */
  static long touch(long group) {
    return Memory.loadPlain(group & ~BUNDLE, COUNT);
  }

  /** Returns the record of the workspace's key, or 0. */
  static long find(long group, Workspace work) {
    if (!isBundle(group)) {
      return group != 0 && work.isKeyOf(group) ? group : 0;
    }
    for (int i = size(group) - 1; i >= 0; i--) {
      if (work.isKeyOf(member(group, i))) {
        return member(group, i);
      }
    }
    return 0;
  }

  /** Returns a group without {@code leaving} and with {@code joining}. Either may be 0. */
  static long replacing(Cells cells, ThreadRecord thread, long group, long leaving, long joining) {
    if (group == leaving) {
      return joining;
    }
    int before = size(group);
    int after = before - Long.signum(leaving) + Long.signum(joining);
    if (after == 1) {
      return member(group, member(group, 0) == leaving ? 1 : 0);
    }
    if (after > MAX_MEMBERS) {
      throw new IllegalArgumentException(
          "at most %d keys may share a fingerprint; whoever chose these knows the map's secret"
              .formatted(MAX_MEMBERS));
    }
    long bundle = cells.allocate(thread, bundleBytes(after));
    Memory.storePlain(bundle, COUNT, after);
    long next = bundle;
    for (int i = 0; i <= before; i++) {
      long record = i < before ? member(group, i) : joining;
      if (record != leaving && record != 0) {
        Memory.storePlain(next, MEMBERS, record - bundle);
        next += Long.BYTES;
      }
    }
    return bundle + BUNDLE;
  }

  /** Retires the group's bundle, if it has one, and none of its records. */
  static void retire(Cells cells, ThreadRecord thread, long group) {
    if (isBundle(group)) {
      cells.retire(thread, group - BUNDLE, bundleBytes(size(group)));
    }
  }

  /**
   * Whether a group, or its offset in the region, is a single record. The engine's {@code
   * FastPath.FALLBACK} is odd, so it looks like a bundle and gives false.
   */
  static boolean isRecord(long group) {
    return group != 0 && !isBundle(group);
  }

  static boolean isBundle(long group) {
    return (group & BUNDLE) != 0;
  }

  private static int bundleBytes(int members) {
    return MEMBERS + members * Long.BYTES;
  }
}
