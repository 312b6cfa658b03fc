/* Part of dhash.h: a reader's epochs, and its lookups of longs. */

/* From dhashi_shortcut: take the general way. */
#define DHASHI_UNSURE 100

/* A longer list, or a cycle, is left to the general way. */
#define DHASHI_SHORTCUT_NODES 16

/* Makes the shortcut always give up, which saves each lookup a test for having one. */
static inline void dhashi_close_shortcut(dhash_reader *reader) {
  static const uint64_t flagged_heads[2] = {DHASH_LINK_LOGIC_RM, DHASH_LINK_LOGIC_RM};
  reader->heads = (const unsigned char *)flagged_heads;
  reader->shift = 63;
}

static inline void dhashi_set_shortcut(dhash_reader *reader, const struct dhashi_table *table) {
  reader->next_word = table->control + DHASH_TABLE_NEXT;
  if (table->hash_id != DHASH_HASH_FAST || dhashi_load(reader->next_word) != 0) {
    dhashi_close_shortcut(reader);
    return;
  }
  reader->heads = table->heads;
  reader->shift = table->shift;
  reader->seed = table->seed;
}

/*
 * Searches one list that has no flags. In a large table, time follows the count of instructions,
 * since that decides how many cache misses overlap. So a rotation makes any flag a huge number, and
 * one comparison checks the flags and the region's bounds.
 *
 * It needs no generations. A live node of the key is the right one however it was reached, and a
 * miss counts only if no node has moved.
 */
static inline int dhashi_shortcut(const dhash_reader *reader, int64_t key, uint64_t *value) {
  uint64_t bucket = dhashi_fast((uint64_t)key, reader->seed) >> reader->shift;
  const unsigned char *holder = reader->heads + 8 * bucket;
  for (int nodes = 0; nodes < DHASHI_SHORTCUT_NODES; nodes++) {
    uint64_t offset = dhashi_load(holder) & (DHASH_LINK_OFFSET | 7);
    if (!DHASHI_LIKELY(offset != 0)) {
      return dhashi_load(reader->next_word) == 0 ? DHASH_ABSENT : DHASHI_UNSURE;
    }
    if (!DHASHI_LIKELY(dhashi_rotate(offset, 64 - 3) < reader->node_places)) {
      break;
    }
    const unsigned char *node = reader->region + offset;
    if (DHASHI_LIKELY((int64_t)dhashi_load_fixed(node + DHASH_NODE_KEY) == key)) {
      *value = dhashi_load(node + DHASH_NODE_VALUE);
      return DHASHI_LIKELY(*value != reader->missing) ? DHASH_OK : DHASHI_UNSURE;
    }
    holder = node + DHASH_NODE_LINK;
  }
  return DHASHI_UNSURE;
}

static inline void dhash_idle(dhash_reader *reader) {
  if (reader->epoch != 0) {
    reader->epoch = 0;
    reader->shortcut_epoch = 0;
    dhashi_close_shortcut(reader);
    dhashi_store_release(reader->seat + DHASH_SEAT_EPOCH, 0);
  }
}

/* What an epoch says of the owner. */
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

/* Announces the epoch, and reads the current table, which then stays until the next announcement. */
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
      /* Either the owner's scan sees this seat, or the loads below see what it had unlinked. */
      __atomic_thread_fence(__ATOMIC_SEQ_CST);
    }
    reader->epoch = epoch;
  }
  if (!dhashi_read_table(map, dhashi_load(map->region + DHASH_HEADER_CURRENT_TABLE), table)) {
    dhash_idle(reader);
    return DHASH_E_CORRUPT;
  }
  dhashi_set_shortcut(reader, table);
  reader->shortcut_epoch = map->kind == DHASH_KIND_LONGS ? epoch : 0;
  return DHASH_OK;
}

static inline int dhashi_check_reader(const dhash_reader *reader, uint64_t kind) {
  if (reader->map == NULL) {
    return DHASH_E_ARGUMENT;
  }
  return reader->map->kind == kind ? DHASH_OK : DHASH_E_KIND;
}

/* Returned in two registers, so that the caller's own variable for the value can stay in one. */
struct dhashi_answer {
  int result;
  uint64_t value;
};

DHASHI_OUT_OF_LINE struct dhashi_answer dhashi_look_up(dhash_reader *reader, uint64_t kind,
                                                       int64_t key) {
  struct dhashi_table table;
  struct dhashi_answer answer = {dhashi_check_reader(reader, kind), 0};
  if (answer.result == DHASH_OK && (answer.result = dhashi_enter(reader, &table)) == DHASH_OK) {
    answer.result = dhashi_search_tables(reader->map, &table, key, &answer.value);
  }
  return answer;
}

/* `epoch` is the one in which the reader may take its shortcut for this kind of map. */
static inline int dhashi_get(dhash_reader *reader, uint64_t kind, const uint64_t *epoch,
                             int64_t key, uint64_t *value) {
  if (DHASHI_LIKELY(dhashi_load(reader->epoch_word) == *epoch)) {
    int result = dhashi_shortcut(reader, key, value);
    if (DHASHI_LIKELY(result != DHASHI_UNSURE)) {
      return result;
    }
  }
  struct dhashi_answer answer = dhashi_look_up(reader, kind, key);
  *value = answer.value;
  return answer.result;
}

static inline int dhash_get(dhash_reader *reader, int64_t key, int64_t *value) {
  uint64_t found = 0;
  int result = dhashi_get(reader, DHASH_KIND_LONGS, &reader->shortcut_epoch, key, &found);
  if (DHASHI_LIKELY(result == DHASH_OK)) {
    *value = (int64_t)found;
  }
  return result;
}
