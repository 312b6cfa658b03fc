package io.dhash.internal.layout;

/**
 * Every offset, mask and code that a map shares with native readers. {@code
 * native-layout/README.md} says what they mean.
 *
 * <p>This is their one source. {@code make native-layout} writes the C constants from it, and the
 * tests fail if those or the specification differ from it. A change to a value, or to what a reader
 * must do, needs a new version in {@link Format}.
 */
public final class Layout {
  private Layout() {}

  /** The magic number and the version that identify a region. */
  public interface Format {
    /** "DHASHMAP" in ASCII. */
    long MAGIC = 0x50414D4853414844L;

    /** The version of a map of longs or of bytes. */
    int VERSION = 1;

    /** The version of a map of records, which only adds to {@link #VERSION}. */
    int RECORDS_VERSION = 2;
  }

  /** The offsets in the header, which is at the start of a region. */
  public interface Header {
    int MAGIC = 0;
    int VERSION = 8;
    int MISSING_VALUE = 16;
    int CURRENT_TABLE = 24;
    int FLAGGED_HEADS = 32;
    int KIND = 48;
    int REGION_BYTES = 56;
    int ROSTER = 64;
    int SECRET_WORDS = 72;
    int DESCRIPTOR_DIRECTORY = 128;
    int SLAB_DIRECTORY = 384;
    int SECRET = 640;
    int BYTES = 896;
  }

  /** The values of {@link Header#KIND}. */
  public interface Kind {
    int LONGS = 1;
    int BYTES = 2;
    int RECORDS = 3;
  }

  /** The offsets of the words that follow the {@link Header} in a map of records. */
  public interface RecordHeader {
    int RECORD_BYTES = 896;
    int BACKUP_BYTES = 904;
    int SCHEMA = 912;
    int SCHEMA_BYTES = 920;
    int BACKUP_DIRECTORY = 1024;
    int END = 1280;
  }

  /** The bits of a node's value in a map of records, whose record follows the {@link Node}. */
  public interface RecordState {
    long IN_BACKUP = 1;
    long PRESENT = 2;
    int INDEX_SHIFT = 2;
    int MAX_BACKUPS = 1 << 20;
  }

  /** A buffer that holds the state of a record while the copy in its node is being written. */
  public interface Backup {
    int VERSION = 0;
    int RECORD = 8;
    int MAX_RECORD_BYTES = 1024;
  }

  /** The control block of a table. */
  public interface Table {
    int NEXT = 0;
    int HEADS = 8;
    int SHIFT = 16;
    int GENERATION = 24;
    int HASH_ID = 32;
    int SEED = 40;
    int LANE_SHIFT = 48;
    int GUARDS = 128;
    int LANES = 640;
    int MAX_LANES = 64;

    /** Far more tables than the owner lets come and go during one lookup. */
    int MAX_CHAIN = 1024;
  }

  /** The state of a lane: a run of buckets whose nodes one thread at a time moves in a rebuild. */
  public interface Lane {
    int HAZARD = 0;
    int BUCKETS_MOVED = 8;
    int BYTES = 128;
  }

  /** The values of {@link Table#HASH_ID}. */
  public interface Hash {
    int CUSTOM = 0;
    int FAST = 1;
    int JENKINS = 2;
    int SIPHASH = 3;
  }

  /** A node of a bucket's list, which holds one key and its value. */
  public interface Node {
    int LINK = 0;
    int KEY = 8;
    int VALUE = 16;
    int BYTES = 24;
  }

  /** The bits of a link. */
  public interface Link {
    long LOGIC_RM = 1;
    long IN_HAZARD = 2;
    long DESCRIPTOR = 4;
    long OFFSET = (1L << 48) - 8;
    long GENERATION = 0xFFL << 48;
  }

  /** The descriptor of an insert that is under way, and the bits of a link that refers to one. */
  public interface Descriptor {
    int STATE = 0;
    int OLD_LINK = 8;
    int NEW_LINK = 16;
    int GUARD = 24;
    int BYTES = 128;
    int INDEX_SHIFT = 3;
    int MAX_COUNT = 1 << 20;
    int FIRST_CHUNK_BYTES = 4096;
  }

  /** The values of {@link Header#SECRET_WORDS}, each of which names a fingerprint function. */
  public interface Secret {
    int SIPHASH = 2;
    int MULTIPLY_SHIFT = 19;
  }

  /** One entry of a map of bytes, which the {@code bytes} package calls a record. */
  public interface Entry {
    int VERSION = 0;
    int SHAPE = 8;
    int PAYLOAD = 12;
    int PIECES = 16;
    long LARGE = 1L << 31;
    int MAX_KEY_BYTES = 64 << 10;
    int MAX_VALUE_BYTES = 64 << 20;
  }

  /** One of the cells that hold the key and value of a large entry. */
  public interface Piece {
    int PAYLOAD = 8;
    int PAYLOAD_BYTES = 16_344;
  }

  /** The list of the entries that share a fingerprint, if there are several. */
  public interface Bundle {
    long TAG = 1;
    int COUNT = 8;
    int MEMBERS = 16;
    int MAX_COUNT = 8192;
  }

  /** The one block that external readers write to: a copy of the epoch, and the readers' seats. */
  public interface Roster {
    int EPOCH = 0;
    int LAST_TICKET = 128;
    int SEATS_USED = 136;
    int SEATS = 256;
    int MAX_SEATS = 510;
    int BYTES = 64 << 10;
  }

  /**
   * The values of {@link Roster#EPOCH} which say that the owner has closed the map, or has died.
   */
  public interface Epoch {
    int CLOSED = -1;
    int ABANDONED = -2;
  }

  /** A seat is the slot in the roster where one external reader announces its epoch. */
  public interface Seat {
    int EPOCH = 0;
    int TICKET = 8;
    int PID = 16;
    int BYTES = 128;
  }

  /**
   * A ticket is a number that identifies one attachment, and is never given out twice. Its holder
   * locks that byte of the file, so others can tell when the holder has died.
   */
  public interface Ticket {
    int OWNER = 1;
  }

  /**
   * The block that a map's native address points to. It leads to the region, and is never freed.
   */
  public interface Anchor {
    /** "DHASHREF" in ASCII. */
    long MAGIC_VALUE = 0x4645524853414844L;

    int MAGIC = 0;
    int VERSION = 8;
    int USERS = 16;
    int REGION = 24;
    int REGION_BYTES = 32;
    int MAPPING = 40;
    int MAPPING_BYTES = 48;
    int UPCALLS = 56;
    int BYTES = 64;
  }

  /** The indexes of the table of upcall stubs. */
  public interface Upcall {
    int PUT = 0;
    int PUT_IF_ABSENT = 1;
    int REPLACE = 2;
    int REMOVE = 3;
    int PUT_BYTES = 4;
    int REMOVE_BYTES = 5;
    int COUNT = 6;
  }

  /** What an upcall returns. */
  public interface Outcome {
    int OK = 0;
    int ABSENT = 1;
    int CONFLICT = 2;
    int ARGUMENT = -1;
    int KIND = -2;
    int CLOSED = -3;
    int FULL = -4;
    int FAILED = -5;
  }
}
