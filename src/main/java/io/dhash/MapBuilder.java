package io.dhash;

import static io.dhash.internal.map.Arguments.inRange;
import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.dhash.BucketKind;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.flat.FlatEngine;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.maintenance.Scheduler;
import io.dhash.internal.map.Arguments;
import io.dhash.internal.map.Lifetime;
import io.dhash.internal.map.MapAccess;
import io.dhash.internal.memory.Budget;
import io.dhash.internal.memory.FileSpec;
import io.dhash.internal.memory.NativeAccess;
import io.dhash.internal.memory.ProcessLimits;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.relativistic.RelativisticEngine;
import io.dhash.internal.schema.Schema;
import io.dhash.internal.share.Sharing;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings that every kind of map has. A bad one throws {@link IllegalArgumentException}.
 *
 * @param <B> the builder of one kind of map
 */
public abstract sealed class MapBuilder<B extends MapBuilder<B>>
    permits LongMap.Builder, BytesMap.Builder, RecordMap.Builder {
  private static final Set<PosixFilePermission> OWNER_ONLY =
      EnumSet.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);

  private long expectedSize;
  private OptionalLong maxBytes = OptionalLong.empty();
  private Engine engine = Engine.DHASH;
  private LongHash hash = LongHash.FAST;
  private OptionalLong seed = OptionalLong.empty();
  private @Nullable Maintenance maintenance;
  private @Nullable FileSpec file;
  private Tuning tuning = Tuning.DEFAULT;

  MapBuilder() {}

  abstract B self();

  /** The lists of {@link Engine#DHASH}. A map of records has longer nodes. */
  BucketKind lockFreeBuckets() {
    return BucketKind.LOCK_FREE;
  }

  /** The fields that a map of records shows to its readers. The other maps have none. */
  @Nullable Schema schema() {
    return null;
  }

  /** Sizes the first table for this many entries, and keeps the map from shrinking below it. */
  public final B expectedSize(long expectedSize) {
    this.expectedSize = inRange("expectedSize", expectedSize, 0, Long.MAX_VALUE);
    return self();
  }

  /**
   * Sets the budget for native memory, at least 256 KiB. The default is the memory of the machine
   * or container, up to 32 GiB. Only what is in use is committed.
   */
  public final B maxBytes(long maxBytes) {
    this.maxBytes = OptionalLong.of(inRange("maxBytes", maxBytes, Budget.MIN, Long.MAX_VALUE));
    return self();
  }

  /** Chooses the algorithm. The default is {@link Engine#DHASH}. */
  public final B engine(Engine engine) {
    this.engine = notNull("engine", engine);
    return self();
  }

  /** Chooses the first hash function. The default is {@link LongHash#FAST}. */
  public final B hash(LongHash hash) {
    this.hash = notNull("hash", hash);
    return self();
  }

  /**
   * Sets the first seed. By default it comes from {@code SecureRandom}. Every later one does too,
   * or is derived from a secret that did.
   */
  public final B seed(long seed) {
    this.seed = OptionalLong.of(seed);
    return self();
  }

  /** Leaves the background work to an agent that you run, in place of the shared daemon thread. */
  public final B maintenance(Maintenance maintenance) {
    this.maintenance = notNull("maintenance", maintenance);
    return self();
  }

  /**
   * Puts the map in a file that only this user can open, so that C programs and {@linkplain
   * MapReader other JVMs} can read it while it is written. It needs Linux and {@link Engine#DHASH},
   * and belongs on a file system in memory, such as {@code /dev/shm}.
   *
   * <p>The file is a live view, and keeps nothing: a new map starts empty, and closing the map
   * deletes it. Snapshots are the durable form. The file is sparse, and about four times as long as
   * {@code maxBytes}. A full file system is a full map.
   *
   * <p>Building replaces an empty file, or that of a map whose process has died. It throws {@link
   * IllegalStateException} if another map is using the file, and {@link UncheckedIOException} if
   * something else has that name or the file cannot be made.
   */
  public final B sharedFile(Path file) {
    return sharedFile(file, OWNER_ONLY);
  }

  /**
   * Like {@link #sharedFile(Path)}, with these permissions, whatever the umask. A reader needs
   * those to read and to write. Give them only to users whom you trust: they can learn the seed,
   * and can change the memory that this JVM works on.
   */
  public final B sharedFile(Path file, Set<PosixFilePermission> permissions) {
    Path path = Arguments.localPath("file", file);
    int mode = 0;
    for (PosixFilePermission permission : notNull("permissions", permissions)) {
      mode |= modeBit(notNull("each permission", permission));
    }
    if (!permissions.containsAll(OWNER_ONLY)) {
      throw new IllegalArgumentException(
          "permissions must include " + OWNER_ONLY + ", but are " + permissions);
    }
    return sharedFile(new FileSpec(path, mode, _ -> true));
  }

  /** This project's tests also call it, to stand in for a full file system. */
  final B sharedFile(FileSpec file) {
    this.file = file;
    return self();
  }

  @SuppressWarnings("EnumOrdinal") // The constants are in the order of rwxrwxrwx.
  private static int modeBit(PosixFilePermission permission) {
    return 0400 >> permission.ordinal();
  }

  /** For this project's tests and experiments. */
  final B tuning(Tuning tuning) {
    this.tuning = tuning;
    return self();
  }

  /** The settings for a builder's {@code toString}. The seed is a secret, and is left out. */
  final String describe() {
    return "engine="
        + engine
        + ", hash="
        + hasherOf(hash).name()
        + ", expectedSize="
        + expectedSize
        + (maxBytes.isPresent() ? ", maxBytes=" + maxBytes.getAsLong() : "")
        + (maintenance != null ? ", maintenance=own" : "")
        + (file != null ? ", sharedFile=" + file.path() : "");
  }

  private LongEngine open(long missingValue, long size) {
    if (file != null && engine != Engine.DHASH) {
      throw new IllegalArgumentException(
          "engine must be DHASH for a map in a shared file, but is " + engine);
    }
    NativeAccess.check();
    Settings settings =
        new Settings(
            missingValue,
            size,
            Budget.usable(maxBytes.orElseGet(Budget::ofMachine)),
            hasherOf(hash),
            seed.orElseGet(Seeds::next),
            tuning,
            file);
    try {
      return switch (engine) {
        case DHASH -> DhashEngine.open(settings, lockFreeBuckets());
        case DHASH_LAZY -> DhashEngine.open(settings, BucketKind.LAZY);
        case RELATIVISTIC -> RelativisticEngine.open(settings);
        case FLAT -> FlatEngine.open(settings);
      };
    } catch (RegionFull full) {
      throw noRoomFor("a map of " + size + " entries");
    }
  }

  final Engine engine() {
    return engine;
  }

  final LongHash hash() {
    return hash;
  }

  final Tuning tuning() {
    return tuning;
  }

  /** Opens an engine for the expected size, or for more {@code entries} as far as they fit. */
  final LongEngine openEngine(long missingValue, long entries) {
    LongEngine opened = open(missingValue, expectedSize);
    if (entries > expectedSize) {
      long fitting = Math.min(entries, opened.capacity());
      opened.close();
      return open(missingValue, fitting);
    }
    return opened;
  }

  /** Has an engine maintained until it is closed. Only a map of bytes has a fingerprint. */
  final MapAccess start(
      LongEngine opened, MaintenanceTask task, @Nullable Fingerprint fingerprint) {
    Sharing sharing =
        engine == Engine.DHASH ? new Sharing(opened.allocator(), fingerprint, schema()) : null;
    Scheduler scheduler = maintenance == null ? null : maintenance.scheduler();
    return new MapAccess(
        opened, new Lifetime(opened, task, scheduler, sharing), MapFullException::new);
  }

  /** The last step of building or loading, so that no reader sees part of a snapshot. */
  final void makeReady(MapAccess map) {
    // A map that was sized for a snapshot may shrink as far as the settings allow.
    map.engine.coordinator().policy().expect(expectedSize);
    try {
      if (file != null) {
        map.lifetime.sharing().openFile();
      }
    } catch (RegionFull full) {
      map.lifetime.end();
      throw noRoomFor("the map's readers");
    }
  }

  final MapFullException noRoomFor(String what) {
    String where = file == null ? "" : " in the file system of " + file.path();
    return new MapFullException(
        "there is no memory for " + what + where + ProcessLimits.describeRecentRefusal());
  }

  static Hasher hasherOf(LongHash hash) {
    return hash instanceof BuiltInHash builtIn
        ? builtIn.hasher
        : Hasher.custom(new UsersHash(hash));
  }

  /** A constant of {@link LongHash}. A type in that interface would be exported, so it is here. */
  static final class BuiltInHash implements LongHash {
    private final Hasher hasher;

    BuiltInHash(Hasher hasher) {
      this.hasher = hasher;
    }

    @Override
    public long hash(long key, long seed) {
      return hasher.function().applyAsLong(key, seed);
    }

    @Override
    public String toString() {
      return hasher.name();
    }
  }

  /** Unlike two method references, two of these are equal if their hashes are. */
  private record UsersHash(LongHash hash) implements LongBinaryOperator {
    @Override
    public long applyAsLong(long key, long seed) {
      return hash.hash(key, seed);
    }
  }
}
