/* Part of dhash.h: a reader's epochs, and its lookups of longs. */

/*
 * From dhashi_fast_path: it has no answer, so take the slow path. No dhash_result has this value.
 */
#define DHASHI_FALLBACK 100

/* The most nodes that the fast path visits. A longer list, or a cycle, is left to the slow path. */
#define DHASHI_FAST_PATH_NODES 16

/*
 * Points the fast path at two flagged heads, so that it always falls back. That saves each lookup a
 * test for whether there is a fast path.
 */
static inline void dhashi_disable_fast_path(dhash_reader *reader) {
  static const uint64_t flagged_heads[2] = {DHASH_LINK_LOGIC_RM, DHASH_LINK_LOGIC_RM};
  reader->heads = (const unsigned char *)flagged_heads;
  reader->shift = 63;
}

/* Points the fast path at this table, if it has the default hash and no rebuild has begun. */
static inline void dhashi_set_fast_path(dhash_reader *reader, const struct dhashi_table *table) {
  reader->next_word = table->control + DHASH_TABLE_NEXT;
  if (table->hash_id != DHASH_HASH_FAST || dhashi_load(reader->next_word) != 0) {
    dhashi_disable_fast_path(reader);
    return;
  }
  reader->heads = table->heads;
  reader->shift = table->shift;
  reader->seed = table->seed;
}

/*
 * The fast path: searches one list, and falls back at any link that has a flag set. In a large
 * table, speed is set by the number of instructions, since that decides how many cache misses
 * overlap. So the offset is rotated to put its flags in the top bits, and one comparison then
 * checks both the flags and the region's bounds.
 *
 * It need not check generations. A live node with the key is the right one however it was reached,
 * and a miss counts only if the table has no successor, so that no node can have moved.
 */
static inline int dhashi_fast_path(const dhash_reader *reader, uint64_t kind, int64_t key,
                                   uint64_t *found) {
  uint64_t bucket = dhashi_fast_hash((uint64_t)key, reader->seed) >> reader->shift;
  const unsigned char *holder = reader->heads + 8 * bucket;
  for (int nodes = 0; nodes < DHASHI_FAST_PATH_NODES; nodes++) {
    uint64_t offset = dhashi_load(holder) & (DHASH_LINK_OFFSET | 7);
    if (!DHASHI_LIKELY(offset != 0)) {
      return dhashi_load(reader->next_word) == 0 ? DHASH_ABSENT : DHASHI_FALLBACK;
    }
    if (!DHASHI_LIKELY(dhashi_rotate(offset, 64 - 3) < reader->node_places)) {
      break;
    }
    const unsigned char *node = reader->region + offset;
    if (DHASHI_LIKELY((int64_t)dhashi_load_fixed(node + DHASH_NODE_KEY) == key)) {
      uint64_t value = dhashi_load(node + DHASH_NODE_VALUE);
      *found = dhashi_found(kind, offset, value);
      return DHASHI_LIKELY(value != reader->missing) ? DHASH_OK : DHASHI_FALLBACK;
    }
    holder = node + DHASH_NODE_LINK;
  }
  return DHASHI_FALLBACK;
}

static inline void dhash_idle(dhash_reader *reader) {
  if (reader->epoch != 0) {
    reader->epoch = 0;
    reader->fast_path_epoch = 0;
    dhashi_disable_fast_path(reader);
    /* This release store pairs with the owner's scan, so earlier loads precede any reuse. */
    dhashi_store_release(reader->seat + DHASH_SEAT_EPOCH, 0);
  }
}

/* Turns the roster's epoch into the owner's status. */
static inline int dhashi_status_of(const dhash_map *map, uint64_t epoch) {
  switch ((int64_t)epoch) {
    case 0:
      /* The kernel zeroes the roster of an attachment by address in a child of fork. */
      return map->anchor != NULL ? DHASH_E_FORKED : DHASH_E_CORRUPT;
    case DHASH_EPOCH_CLOSED:
      return DHASH_E_CLOSED;
    case DHASH_EPOCH_ABANDONED:
      return DHASH_E_ABANDONED;
    default:
      return (int64_t)epoch > 0 ? DHASH_OK : DHASH_E_CORRUPT;
  }
}

static inline bool dhashi_is_forked(const dhash_map *map) {
  return dhashi_status_of(map, dhashi_load(map->roster + DHASH_ROSTER_EPOCH)) == DHASH_E_FORKED;
}

/*
 * Announces the epoch and reads the current table, which stays valid until the reader's next
 * announcement. It also refreshes the fast path.
 */
static inline int dhashi_enter(dhash_reader *reader, struct dhashi_table *table) {
  const dhash_map *map = reader->map;
  uint64_t epoch = dhashi_load(reader->epoch_word);
  int status = dhashi_status_of(map, epoch);
  if (status != DHASH_OK) {
    dhash_idle(reader);
    return status;
  }
  if (epoch != reader->epoch) {
    dhashi_store_release(reader->seat + DHASH_SEAT_EPOCH, epoch);
    if (reader->epoch == 0) {
      /*
       * This fence pairs with the owner's unlink and its later scan, in
       * ReaderSlotWatcher.haveAnnounced. Either the scan sees this seat, or the loads below see the
       * unlink. A reader that is already online needs none: its older epoch only delays the owner.
       */
      __atomic_thread_fence(__ATOMIC_SEQ_CST);
    }
    reader->epoch = epoch;
  }
  if (!dhashi_read_table(map, dhashi_load(map->region + DHASH_HEADER_CURRENT_TABLE), table)) {
    dhash_idle(reader);
    return DHASH_E_CORRUPT;
  }
  dhashi_set_fast_path(reader, table);
  reader->fast_path_epoch = map->kind == DHASH_KIND_LONGS ? epoch : 0;
  return DHASH_OK;
}

static inline int dhashi_check_reader(const dhash_reader *reader, uint64_t kind) {
  if (reader->map == NULL) {
    return DHASH_E_ARGUMENT;
  }
  return reader->map->kind == kind ? DHASH_OK : DHASH_E_KIND;
}

/*
 * The slow path's result. It is returned in two registers, so the caller's variable for the value
 * need not have an address, and can stay in a register too.
 */
struct dhashi_answer {
  int result;
  uint64_t found;
};

/* The slow path: announces the epoch, and does the specification's whole lookup. */
DHASHI_OUT_OF_LINE struct dhashi_answer dhashi_slow_path(dhash_reader *reader, uint64_t kind,
                                                         int64_t key) {
  struct dhashi_table table;
  struct dhashi_answer answer = {dhashi_check_reader(reader, kind), 0};
  if (answer.result == DHASH_OK && (answer.result = dhashi_enter(reader, &table)) == DHASH_OK) {
    answer.result = dhashi_search_tables(reader->map, &table, key, &answer.found);
  }
  return answer;
}

/*
 * Tries the fast path if the map's epoch is *epoch, and then the slow path. dhash_get passes
 * fast_path_epoch, which stays 0 in other maps, so that it needs no separate test of the kind.
 */
static inline int dhashi_get(dhash_reader *reader, uint64_t kind, const uint64_t *epoch,
                             int64_t key, uint64_t *found) {
  if (DHASHI_LIKELY(dhashi_load(reader->epoch_word) == *epoch)) {
    int result = dhashi_fast_path(reader, kind, key, found);
    if (DHASHI_LIKELY(result != DHASHI_FALLBACK)) {
      return result;
    }
  }
  struct dhashi_answer answer = dhashi_slow_path(reader, kind, key);
  *found = answer.found;
  return answer.result;
}

static inline int dhash_get(dhash_reader *reader, int64_t key, int64_t *value) {
  uint64_t found = 0;
  int result = dhashi_get(reader, DHASH_KIND_LONGS, &reader->fast_path_epoch, key, &found);
  if (DHASHI_LIKELY(result == DHASH_OK)) {
    *value = (int64_t)found;
  }
  return result;
}
