/* Part of dhash.h: lookups in a map of records. A node's value says where its record is. */

/* Returns where the record is for as long as the node has this state, or null for corruption. */
static inline const unsigned char *dhashi_record_place(const dhash_map *map,
                                                       const unsigned char *node, uint64_t state) {
  if ((state & DHASH_RECORD_STATE_PRESENT) == 0) {
    return NULL;
  }
  if (DHASHI_LIKELY((state & DHASH_RECORD_STATE_IN_BACKUP) == 0)) {
    return node + DHASH_NODE_BYTES;
  }
  uint64_t index = (state >> DHASH_RECORD_STATE_INDEX_SHIFT) & (DHASH_RECORD_STATE_MAX_BACKUPS - 1);
  const unsigned char *backup =
      dhashi_element(map, DHASH_RECORD_HEADER_BACKUP_DIRECTORY, index, map->backup_bytes);
  return backup == NULL ? NULL : backup + DHASH_BACKUP_RECORD;
}

/*
 * Copies one whole state of the record of the node at this offset. It repeats only if a write has
 * made a step, so an owner that stops or dies in the middle of one does not hold it up.
 */
static inline int dhashi_copy_record(const dhash_map *map, uint64_t offset, void *record,
                                     size_t size) {
  /* The record waits here until it is known to be whole. */
  uint64_t stage[DHASH_BACKUP_MAX_RECORD_BYTES / 8];
  size_t words = (size + 7) / 8;
  const unsigned char *node = dhashi_at(map, offset, DHASH_NODE_BYTES + 8 * words);
  if (node == NULL) {
    return DHASH_E_CORRUPT;
  }
  for (uint64_t state; (state = dhashi_load(node + DHASH_NODE_VALUE)) != 0;) {
    const unsigned char *place = dhashi_record_place(map, node, state);
    if (place == NULL) {
      return DHASH_E_CORRUPT;
    }
    for (size_t i = 0; i < words; i++) {
      stage[i] = dhashi_load_relaxed(place + 8 * i);
    }
    /*
     * This fence pairs with the one in RecordStore.beforeOverwriting. If the copy saw a store that
     * followed that fence, the load below sees that the value has changed.
     */
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    if (DHASHI_LIKELY(dhashi_load(node + DHASH_NODE_VALUE) == state)) {
      memcpy(record, stage, size);
      return DHASH_OK;
    }
  }
  return DHASH_ABSENT;
}

static inline bool dhashi_is_record_size(uint64_t size) {
  return size >= 1 && size <= DHASH_BACKUP_MAX_RECORD_BYTES;
}

static inline int dhash_get_record(dhash_reader *reader, int64_t key, void *record, size_t size) {
  int result = dhashi_check_reader(reader, DHASH_KIND_RECORDS);
  if (result != DHASH_OK) {
    return result;
  }
  if (record == NULL) {
    return DHASH_E_ARGUMENT;
  }
  /* The first test adds nothing to the second, but shows the compiler that the stage has room. */
  if (!dhashi_is_record_size(size) || size != reader->map->record_bytes) {
    return DHASH_E_SIZE;
  }
  uint64_t node = 0;
  result = dhashi_get(reader, DHASH_KIND_RECORDS, &reader->epoch, key, &node);
  return result == DHASH_OK ? dhashi_copy_record(reader->map, node, record, size) : result;
}

static inline size_t dhash_record_size(const dhash_map *map) {
  return map == NULL ? 0 : map->record_bytes;
}
