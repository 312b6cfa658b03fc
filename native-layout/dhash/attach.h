/* Part of dhash.h: finding a region, and checking its header. */

/* The headers hide madvise in strict ISO C mode, so declare it under a private name. */
extern int dhashi_madvise(void *address, size_t length, int advice) __asm__("madvise");
#define DHASHI_MADV_RANDOM 1
#define DHASHI_MADV_DONTDUMP 16

/* Tells a file that was cut short from one that its owner has yet to lock or lengthen. */
static inline int dhashi_too_short(const dhash_map *map) {
  struct stat now;
  bool grown = fstat(map->descriptor, &now) == 0 && (uint64_t)now.st_size != map->bytes;
  bool begun = map->bytes < DHASH_HEADER_BYTES && dhashi_is_held(map, DHASH_TICKET_OWNER);
  return map->bytes == 0 || begun || grown ? DHASH_E_NOT_READY : DHASH_E_TRUNCATED;
}

static inline bool dhashi_is_known_version(uint64_t version) {
  return version >= DHASH_FORMAT_VERSION && version <= DHASH_FORMAT_RECORDS_VERSION;
}

/* Copies the sizes of a map of records, and returns whether they are sound. */
static inline bool dhashi_read_record_sizes(dhash_map *map) {
  uint64_t record = dhashi_load_fixed(map->region + DHASH_RECORD_HEADER_RECORD_BYTES);
  uint64_t backup = dhashi_load_fixed(map->region + DHASH_RECORD_HEADER_BACKUP_BYTES);
  map->record_bytes = record;
  map->backup_bytes = backup;
  return dhashi_is_record_size(record) && (backup & (backup - 1)) == 0 &&
         backup >= DHASH_BACKUP_RECORD + record && backup <= DHASH_DESCRIPTOR_FIRST_CHUNK_BYTES;
}

/*
 * Copies the words that depend on the kind of map, and returns whether they are sound. The region
 * has room for a roster, and so for the longest header.
 */
static inline bool dhashi_read_kind(dhash_map *map) {
  /* Load the version again, since it was not final until the roster was published. */
  uint64_t version = dhashi_load_fixed(map->region + DHASH_HEADER_VERSION);
  map->kind = dhashi_load_fixed(map->region + DHASH_HEADER_KIND);
  switch (map->kind) {
    case DHASH_KIND_LONGS:
      return version == DHASH_FORMAT_VERSION;
    case DHASH_KIND_BYTES:
      map->secret_words = dhashi_load_fixed(map->region + DHASH_HEADER_SECRET_WORDS);
      memcpy(map->secret, map->region + DHASH_HEADER_SECRET, sizeof map->secret);
      return version == DHASH_FORMAT_VERSION && (map->secret_words == DHASH_SECRET_SIPHASH ||
                                                 map->secret_words == DHASH_SECRET_MULTIPLY_SHIFT);
    case DHASH_KIND_RECORDS:
      return version == DHASH_FORMAT_RECORDS_VERSION && dhashi_read_record_sizes(map);
    default:
      return false;
  }
}

/* Checks the header and copies its fixed words. map->bytes is the mapped size, at least a word. */
static inline int dhashi_read_header(dhash_map *map) {
  const unsigned char *header = map->region;
  if (dhashi_load(header + DHASH_HEADER_MAGIC) != DHASH_FORMAT_MAGIC) {
    return DHASH_E_MAGIC;
  }
  if (map->bytes < DHASH_HEADER_BYTES) {
    return dhashi_too_short(map);
  }
  if (!dhashi_is_known_version(dhashi_load(header + DHASH_HEADER_VERSION))) {
    return DHASH_E_VERSION;
  }
  /* This load pairs with the release store in Sharing.publishHeader. */
  uint64_t roster = dhashi_load(header + DHASH_HEADER_ROSTER);
  if (roster == 0) {
    return dhashi_is_held(map, DHASH_TICKET_OWNER) ? DHASH_E_NOT_READY : DHASH_E_ABANDONED;
  }
  if (dhashi_load_fixed(header + DHASH_HEADER_REGION_BYTES) > map->bytes) {
    return dhashi_too_short(map);
  }
  map->roster = dhashi_at(map, roster, DHASH_ROSTER_BYTES);
  map->missing = dhashi_load_fixed(header + DHASH_HEADER_MISSING_VALUE);
  bool sound = map->roster != NULL && roster % DHASH_ROSTER_BYTES == 0 && dhashi_read_kind(map);
  return sound ? DHASH_OK : DHASH_E_CORRUPT;
}

/*
 * The last step of an attach: checks that the owner is alive, and that its hash is a built-in one.
 */
static inline int dhashi_check_usable(dhash_map *map) {
  dhash_reader reader;
  struct dhashi_table table;
  uint64_t hash;
  int result = dhash_owner_status(map);
  if (result == DHASH_OK && (result = dhash_register(map, &reader)) == DHASH_OK) {
    if ((result = dhashi_enter(&reader, &table)) == DHASH_OK) {
      result = dhashi_hash(table.hash_id, 0, 0, &hash);
    }
    dhash_unregister(&reader);
  }
  return result;
}

static inline int dhashi_open_anchor(dhash_map *map, unsigned char *anchor) {
  if (anchor == NULL || (uintptr_t)anchor % 8 != 0) {
    return DHASH_E_ARGUMENT;
  }
  /* This load pairs with the release store in Sharing.newAnchor. */
  if (dhashi_load(anchor + DHASH_ANCHOR_MAGIC) != DHASH_ANCHOR_MAGIC_VALUE) {
    return DHASH_E_MAGIC;
  }
  if (!dhashi_is_known_version(dhashi_load_fixed(anchor + DHASH_ANCHOR_VERSION))) {
    return DHASH_E_VERSION;
  }
  uint64_t users;
  do {
    if ((users = dhashi_load(anchor + DHASH_ANCHOR_USERS)) == 0) {
      return DHASH_E_CLOSED;
    }
  } while (!dhashi_cas(anchor + DHASH_ANCHOR_USERS, users, users + 1));
  map->anchor = anchor;
  map->ticket = DHASH_TICKET_OWNER;
  map->region = (unsigned char *)(uintptr_t)dhashi_load_fixed(anchor + DHASH_ANCHOR_REGION);
  map->bytes = dhashi_load_fixed(anchor + DHASH_ANCHOR_REGION_BYTES);
  /*
   * A child of fork finds a private region zeroed. For a map with a file, only the roster is
   * zeroed, which the check of the epoch finds later.
   */
  bool forked = dhashi_load(map->region + DHASH_HEADER_MAGIC) == 0;
  return forked ? DHASH_E_FORKED : dhashi_read_header(map);
}

/*
 * Maps the file for reading. It is mostly holes, so keep mlockall, read-ahead and core dumps from
 * filling them with pages.
 */
static inline bool dhashi_map_file(dhash_map *map) {
  void *region = mmap(NULL, map->bytes, PROT_NONE, MAP_SHARED, map->descriptor, 0);
  if (region == MAP_FAILED) {
    return false;
  }
  map->region = (unsigned char *)region;
  munlock(region, map->bytes);
  dhashi_madvise(region, map->bytes, DHASHI_MADV_RANDOM);
  dhashi_madvise(region, map->bytes, DHASHI_MADV_DONTDUMP);
  return mprotect(region, map->bytes, PROT_READ) == 0;
}

static inline int dhashi_open_file(dhash_map *map, const char *path) {
  struct stat file;
  if (path == NULL) {
    return DHASH_E_ARGUMENT;
  }
  map->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | DHASHI_O_CLOEXEC);
  if (map->descriptor < 0 || fstat(map->descriptor, &file) != 0) {
    return DHASH_E_SYSTEM;
  }
  if (!S_ISREG(file.st_mode)) {
    return DHASH_E_MAGIC;
  }
  map->bytes = (uint64_t)file.st_size;
  if (map->bytes < 8) {
    return dhashi_too_short(map);
  }
  int result = dhashi_map_file(map) ? dhashi_read_header(map) : DHASH_E_SYSTEM;
  if (result != DHASH_OK) {
    return result;
  }
  /* Only the roster is writable, so a stray store in this process cannot damage the entries. */
  if (mprotect(map->roster, DHASH_ROSTER_BYTES, PROT_READ | PROT_WRITE) != 0) {
    return DHASH_E_SYSTEM;
  }
  map->ticket = dhashi_add(map->roster + DHASH_ROSTER_LAST_TICKET, 1);
  if ((int64_t)map->ticket <= DHASH_TICKET_OWNER) {
    return DHASH_E_CORRUPT;
  }
  return dhashi_lock(map, DHASHI_F_OFD_SETLK, map->ticket) < 0 ? DHASH_E_SYSTEM : DHASH_OK;
}

static inline int dhashi_finish_attach(dhash_map *map, int result) {
  if (result == DHASH_OK) {
    result = dhashi_check_usable(map);
  }
  return result == DHASH_OK ? result : dhashi_release(map, result);
}

static inline int dhash_attach(dhash_map *map, uint64_t address) {
  if (map == NULL) {
    return DHASH_E_ARGUMENT;
  }
  dhashi_reset_map(map);
  return dhashi_finish_attach(map, dhashi_open_anchor(map, (unsigned char *)(uintptr_t)address));
}

static inline int dhash_attach_file(dhash_map *map, const char *path) {
  if (map == NULL) {
    return DHASH_E_ARGUMENT;
  }
  dhashi_reset_map(map);
  return dhashi_finish_attach(map, dhashi_open_file(map, path));
}
