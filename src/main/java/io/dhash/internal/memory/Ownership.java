package io.dhash.internal.memory;

import io.dhash.internal.layout.Layout.Epoch;
import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/**
 * Decides which process owns a path. Only the holder of a file's owner lock may take its name away,
 * and it checks under the lock that the name is still that file's.
 *
 * <p>An owner always makes a new file. The old one may have readers, who keep it as it was.
 */
final class Ownership {
  private Ownership() {}

  /**
   * Returns a new file at the path, locked, with the format's mark in it.
   *
   * @throws IllegalStateException if the path has an owner
   */
  static OpenFile take(Path path) throws IOException {
    while (true) {
      OpenFile file = tryCreate(path);
      if (file == null) {
        removeAbandoned(path);
      } else if (tryKeep(file)) {
        return file;
      }
    }
  }

  /** Removes the file's name and lets go of the lock. The file stays open. */
  static void giveUp(OpenFile file) {
    try {
      if (file.isAtPath()) {
        Files.delete(file.path());
      }
    } catch (IOException e) {
      // The file stays, as after a crash, and the next owner deals with it.
    }
    file.unlock();
  }

  private static @Nullable OpenFile tryCreate(Path path) throws IOException {
    try {
      return OpenFile.create(path);
    } catch (FileAlreadyExistsException taken) {
      return null;
    }
  }

  /** Until the new file is locked, a rival can take it for abandoned. */
  private static boolean tryKeep(OpenFile file) throws IOException {
    boolean locked = false;
    boolean kept = false;
    try {
      locked = file.tryLock(Ticket.OWNER);
      if (locked && file.isAtPath()) {
        // First of all, so that no crash leaves a file that the next owner takes for foreign.
        file.write(Header.MAGIC, Format.MAGIC, Format.VERSION);
        kept = true;
      }
      return kept;
    } catch (NoSuchFileException removedByRival) {
      return false;
    } finally {
      if (!kept) {
        if (locked) {
          giveUp(file);
        }
        file.close();
      }
    }
  }

  private static void removeAbandoned(Path path) throws IOException {
    try (OpenFile old = openRegular(path)) {
      long size = old.size();
      if (size < 0 || (size > 0 && old.read(Header.MAGIC) != Format.MAGIC)) {
        throw foreign(path);
      }
      boolean locked = old.tryLock(Ticket.OWNER);
      if (old.isAtPath()) {
        if (!locked) {
          throw new IllegalStateException(path + " has an owner already: another map is using it");
        }
        tellReaders(old);
        Files.delete(path);
      }
    } catch (NoSuchFileException removedMeanwhile) {
      // The caller tries again.
    }
  }

  private static OpenFile openRegular(Path path) throws IOException {
    if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .isRegularFile()) {
      throw foreign(path);
    }
    return OpenFile.open(path);
  }

  /** Readers that never ask after the owner would go on serving the old entries. */
  private static void tellReaders(OpenFile old) throws IOException {
    long version = old.read(Header.VERSION);
    boolean known = version >= Format.VERSION && version <= Format.RECORDS_VERSION;
    long roster = known ? old.read(Header.ROSTER) : 0;
    if (roster > 0 && roster <= old.size() - Roster.BYTES && old.read(roster + Roster.EPOCH) > 0) {
      old.write(roster + Roster.EPOCH, Epoch.ABANDONED);
    }
  }

  private static IOException foreign(Path path) {
    return new FileAlreadyExistsException(
        path.toString(), null, "it is not the file of a map, so it is left as it is");
  }
}
