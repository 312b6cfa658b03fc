/* Part of dhash.h: the search of old table, hazard slot and new table. The reader is online. */

/* The words of a table that never change, after they were checked against the region. */
struct dhashi_table {
  const unsigned char *control;
  const unsigned char *heads;
  uint64_t shift;
  uint64_t lane_shift;
  uint64_t generation;
  uint64_t hash_id;
  uint64_t seed;
};

static inline bool dhashi_read_table(const dhash_map *map, uint64_t offset,
                                     struct dhashi_table *table) {
  const unsigned char *control =
      dhashi_at(map, offset, DHASH_TABLE_LANES + DHASH_TABLE_MAX_LANES * DHASH_LANE_BYTES);
  if (control == NULL) {
    return false;
  }
  table->control = control;
  table->shift = dhashi_load_fixed(control + DHASH_TABLE_SHIFT);
  table->lane_shift = dhashi_load_fixed(control + DHASH_TABLE_LANE_SHIFT);
  table->generation = dhashi_load_fixed(control + DHASH_TABLE_GENERATION);
  table->hash_id = dhashi_load_fixed(control + DHASH_TABLE_HASH_ID);
  table->seed = dhashi_load_fixed(control + DHASH_TABLE_SEED);
  if (table->shift < 32 || table->shift > 63 || table->lane_shift > 32) {
    return false;
  }
  uint64_t buckets = UINT64_C(1) << (64 - table->shift);
  table->heads = dhashi_at(map, dhashi_load_fixed(control + DHASH_TABLE_HEADS), 8 * buckets);
  return table->heads != NULL && buckets >> table->lane_shift <= DHASH_TABLE_MAX_LANES;
}

/* Returns an element of the chunked array whose directory is at this offset, or null. */
static inline const unsigned char *dhashi_element(const dhash_map *map, uint64_t directory,
                                                  uint64_t index, uint64_t element_bytes) {
  /*
   * Each chunk is twice the size of the one before. After adding the first chunk's size, the
   * highest set bit of the position gives the chunk, and the other bits the offset in it.
   */
  uint64_t position = index * element_bytes + DHASH_DESCRIPTOR_FIRST_CHUNK_BYTES;
  int chunk = 63 - __builtin_clzll(position / DHASH_DESCRIPTOR_FIRST_CHUNK_BYTES);
  uint64_t start = dhashi_load(map->region + directory + 8 * chunk);
  uint64_t within = position - ((uint64_t)DHASH_DESCRIPTOR_FIRST_CHUNK_BYTES << chunk);
  return start == 0 ? NULL : dhashi_at(map, start + within, element_bytes);
}

static inline const unsigned char *dhashi_descriptor(const dhash_map *map, uint64_t reference) {
  uint64_t index = (reference >> DHASH_DESCRIPTOR_INDEX_SHIFT) & (DHASH_DESCRIPTOR_MAX_COUNT - 1);
  return dhashi_element(map, DHASH_HEADER_DESCRIPTOR_DIRECTORY, index, DHASH_DESCRIPTOR_BYTES);
}

/*
 * Reads a link. If an undecided insert has put a descriptor there, the result is the link that the
 * insert replaced. Descriptors are reused, so the holder is read again to validate that. Returns
 * false if the map is corrupt.
 */
static inline bool dhashi_visible_link(const dhash_map *map, const unsigned char *holder,
                                       uint64_t *visible) {
  uint64_t link = dhashi_load(holder);
  while (link & DHASH_LINK_DESCRIPTOR) {
    const unsigned char *descriptor = dhashi_descriptor(map, link);
    if (descriptor == NULL) {
      return false;
    }
    uint64_t before = dhashi_load(descriptor + DHASH_DESCRIPTOR_OLD_LINK);
    uint64_t again = dhashi_load(holder);
    if (again == link && (before & DHASH_LINK_DESCRIPTOR)) {
      return false;
    }
    link = again == link ? before : again;
  }
  *visible = link;
  return true;
}

/* What a search yields: the node's value, or in a map of records the node's offset. */
static inline uint64_t dhashi_found(uint64_t kind, uint64_t offset, uint64_t value) {
  return kind == DHASH_KIND_RECORDS ? offset : value;
}

/* Returns DHASH_OK and sets *found if the node at this offset has the key and is alive. */
static inline int dhashi_try_node(const dhash_map *map, uint64_t offset, int64_t key,
                                  uint64_t *found) {
  const unsigned char *node = dhashi_at(map, offset, DHASH_NODE_BYTES);
  if (node == NULL) {
    return DHASH_E_CORRUPT;
  }
  if (offset == 0 || (int64_t)dhashi_load_fixed(node + DHASH_NODE_KEY) != key) {
    return DHASH_ABSENT;
  }
  uint64_t value = dhashi_load(node + DHASH_NODE_VALUE);
  *found = dhashi_found(map->kind, offset, value);
  return value == map->missing ? DHASH_ABSENT : DHASH_OK;
}

/* Searches one bucket's list, to its end: a reader may not rely on the list's order. */
static inline int dhashi_search_list(const dhash_map *map, const struct dhashi_table *table,
                                     uint64_t bucket, int64_t key, uint64_t *found) {
  const unsigned char *head = table->heads + 8 * bucket;
  uint64_t departed = 0;
  /*
   * Brent's cycle detection: remember the node at each step whose number is a power of two. A cycle
   * comes back to it.
   */
  uint64_t checkpoint = 0;
  uint64_t link;
  bool sound = dhashi_visible_link(map, head, &link);
  for (uint64_t steps = 1; sound; steps++) {
    uint64_t offset = link & DHASH_LINK_OFFSET;
    const unsigned char *node = dhashi_at(map, offset, DHASH_NODE_BYTES);
    if (node == NULL || offset == 0 || (int64_t)dhashi_load_fixed(node + DHASH_NODE_KEY) == key) {
      return dhashi_try_node(map, offset, key, found);
    }
    sound = offset != checkpoint && dhashi_visible_link(map, node + DHASH_NODE_LINK, &link);
    checkpoint = (steps & (steps - 1)) == 0 ? offset : checkpoint;
    if (sound && (link & DHASH_LINK_GENERATION) != table->generation) {
      /*
       * A rebuild has moved this node to another table, so start again from the head. The node has
       * left this list, so meeting it a second time means corruption.
       */
      sound = offset != departed && dhashi_visible_link(map, head, &link);
      departed = offset;
      checkpoint = steps = 0;
    }
  }
  return DHASH_E_CORRUPT;
}

/*
 * Searches the old table, the hazard slot and the new table. A moving node enters each of these
 * places before it leaves the one before, so a search in this order cannot miss it.
 */
static inline int dhashi_search_tables(const dhash_map *map, struct dhashi_table *table,
                                       int64_t key, uint64_t *found) {
  for (int tables = 0; tables < DHASH_TABLE_MAX_CHAIN; tables++) {
    uint64_t hash;
    int result = dhashi_hash(table->hash_id, (uint64_t)key, table->seed, &hash);
    if (result != DHASH_OK) {
      return result;
    }
    uint64_t bucket = hash >> table->shift;
    uint64_t number = bucket >> table->lane_shift;
    const unsigned char *lane = table->control + DHASH_TABLE_LANES + number * DHASH_LANE_BYTES;
    uint64_t next = dhashi_load(table->control + DHASH_TABLE_NEXT);
    uint64_t in_lane = bucket - (number << table->lane_shift);
    if (next == 0 || in_lane >= dhashi_load(lane + DHASH_LANE_BUCKETS_MOVED)) {
      result = dhashi_search_list(map, table, bucket, key, found);
      if (result != DHASH_ABSENT || (next = dhashi_load(table->control + DHASH_TABLE_NEXT)) == 0) {
        return result;
      }
      result = dhashi_try_node(map, dhashi_load(lane + DHASH_LANE_HAZARD), key, found);
      if (result != DHASH_ABSENT) {
        return result;
      }
    }
    if (!dhashi_read_table(map, next, table)) {
      break;
    }
  }
  return DHASH_E_CORRUPT;
}
