/* Part of dhash.h: a sentence for each result. */

static inline const char *dhash_strerror(int result) {
  switch (result) {
    case DHASH_OK: return "success";
    case DHASH_ABSENT: return "the key is absent";
    case DHASH_CONFLICT: return "the key does not have the expected value";
    case DHASH_E_ARGUMENT: return "an argument is null, too long, not set up, or the missing value";
    case DHASH_E_KIND: return "the call is for another kind of map, of longs, bytes or records";
    case DHASH_E_CLOSED: return "the owner has closed the map";
    case DHASH_E_FULL: return "the map is full";
    case DHASH_E_FAILED: return "the write threw an exception in Java, which has logged it";
    case DHASH_E_ABANDONED: return "the map's owner has died";
    case DHASH_E_NOT_READY: return "the file is empty, or its owner is still setting it up";
    case DHASH_E_SYSTEM: return "a system call failed; see errno";
    case DHASH_E_MAGIC: return "it is not the file of a live map, nor the address of one";
    case DHASH_E_VERSION: return "the map's layout is of another version than this dhash.h";
    case DHASH_E_TRUNCATED: return "the map's file is truncated";
    case DHASH_E_CORRUPT: return "the map is damaged";
    case DHASH_E_HASH: return "the map has a user-defined hash, which only its owner can compute";
    case DHASH_E_SEATS: return "the map has no seat for another reader";
    case DHASH_E_ROOM: return "the value is longer than the buffer";
    case DHASH_E_READ_ONLY: return "only the owner's process can write";
    case DHASH_E_BUSY: return "readers are still registered";
    case DHASH_E_FORKED: return "a child of fork cannot use its parent's map by address";
    case DHASH_E_SIZE: return "the buffer does not have the size of the map's records";
    case DHASH_E_FIELD: return "the map's records have no field of that name, type and offset";
    default: return "not a result of dhash.h";
  }
}
