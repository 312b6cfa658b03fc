/* Part of dhash.h: lookups in a map of bytes, whose tables lead from fingerprints to entries. */

/* An entry's place and shape. Its payload is the key and then the value. */
struct dhashi_entry {
  uint64_t offset;
  bool large;
  uint64_t key_length;
  uint64_t value_length;
};

static inline bool dhashi_read_entry(const dhash_map *map, uint64_t offset,
                                     struct dhashi_entry *entry) {
  const unsigned char *start = dhashi_at(map, offset, DHASH_ENTRY_PIECES);
  if (start == NULL) {
    return false;
  }
  /*
   * Prefetch the next two cache lines. The addresses of the copy depend on the shape, so it would
   * not ask for them until the first line had arrived.
   */
  __builtin_prefetch((const void *)((uintptr_t)start + 64));
  __builtin_prefetch((const void *)((uintptr_t)start + 128));
  uint64_t shape = dhashi_load_fixed(start + DHASH_ENTRY_SHAPE);
  entry->offset = offset;
  entry->large = (shape & DHASH_ENTRY_LARGE) != 0;
  entry->key_length = shape & (entry->large ? DHASH_ENTRY_LARGE - 1 : 0xFFFF);
  entry->value_length = entry->large ? shape >> 32 : (shape >> 16) & 0xFFFF;
  return entry->key_length <= DHASH_ENTRY_MAX_KEY_BYTES &&
         entry->value_length <= DHASH_ENTRY_MAX_VALUE_BYTES;
}

/*
 * Returns the payload at a position, or null, and lowers *length to the bytes that are contiguous.
 */
static inline const unsigned char *dhashi_payload(const dhash_map *map,
                                                  const struct dhashi_entry *entry,
                                                  uint64_t position, size_t *length) {
  uint64_t cell = entry->offset;
  uint64_t within = DHASH_ENTRY_PAYLOAD + position;
  if (entry->large) {
    uint64_t number = position / DHASH_PIECE_PAYLOAD_BYTES;
    uint64_t in_piece = position % DHASH_PIECE_PAYLOAD_BYTES;
    const unsigned char *distance = dhashi_at(map, cell + DHASH_ENTRY_PIECES + 8 * number, 8);
    if (distance == NULL) {
      return NULL;
    }
    cell += dhashi_load_fixed(distance);
    within = DHASH_PIECE_PAYLOAD + in_piece;
    if (*length > DHASH_PIECE_PAYLOAD_BYTES - in_piece) {
      *length = DHASH_PIECE_PAYLOAD_BYTES - in_piece;
    }
  }
  const unsigned char *start = dhashi_at(map, cell, within + *length);
  return start == NULL ? NULL : start + within;
}

/* Returns DHASH_OK if the entry at this offset has the key. */
static inline int dhashi_try_entry(const dhash_map *map, uint64_t offset, const unsigned char *key,
                                   size_t key_length, struct dhashi_entry *entry) {
  if (!dhashi_read_entry(map, offset, entry)) {
    return DHASH_E_CORRUPT;
  }
  if (entry->key_length != key_length) {
    return DHASH_ABSENT;
  }
  for (size_t done = 0, run; (run = key_length - done) > 0; done += run) {
    const unsigned char *stored = dhashi_payload(map, entry, done, &run);
    if (stored == NULL) {
      return DHASH_E_CORRUPT;
    }
    if (memcmp(stored, key + done, run) != 0) {
      return DHASH_ABSENT;
    }
  }
  return DHASH_OK;
}

/* A group is the one entry of a fingerprint, or a bundle of its entries. */
static inline int dhashi_search_group(const dhash_map *map, uint64_t group,
                                      const unsigned char *key, size_t key_length,
                                      struct dhashi_entry *entry) {
  if (DHASHI_LIKELY((group & DHASH_BUNDLE_TAG) == 0)) {
    return dhashi_try_entry(map, group, key, key_length, entry);
  }
  uint64_t offset = group - DHASH_BUNDLE_TAG;
  const unsigned char *bundle = dhashi_at(map, offset, DHASH_BUNDLE_MEMBERS);
  uint64_t count = bundle == NULL ? UINT64_MAX : dhashi_load_fixed(bundle + DHASH_BUNDLE_COUNT);
  if (count > DHASH_BUNDLE_MAX_COUNT || !dhashi_at(map, offset, DHASH_BUNDLE_MEMBERS + 8 * count)) {
    return DHASH_E_CORRUPT;
  }
  int result = DHASH_ABSENT;
  for (uint64_t i = 0; i < count && result == DHASH_ABSENT; i++) {
    uint64_t member = offset + dhashi_load_fixed(bundle + DHASH_BUNDLE_MEMBERS + 8 * i);
    result = dhashi_try_entry(map, member, key, key_length, entry);
  }
  return result;
}

static inline int dhashi_copy_value(const dhash_map *map, const struct dhashi_entry *entry,
                                    unsigned char *target) {
  for (size_t done = 0, run; (run = entry->value_length - done) > 0; done += run) {
    const unsigned char *stored = dhashi_payload(map, entry, entry->key_length + done, &run);
    if (stored == NULL) {
      return DHASH_E_CORRUPT;
    }
    memcpy(target + done, stored, run);
  }
  return DHASH_OK;
}

static inline int dhash_get_bytes(dhash_reader *reader, const void *key, size_t key_length,
                                  void *value, size_t room, size_t *length) {
  int result = dhashi_check_reader(reader, DHASH_KIND_BYTES);
  if (result != DHASH_OK) {
    return result;
  }
  if (key_length > DHASH_ENTRY_MAX_KEY_BYTES || (key == NULL && key_length > 0) ||
      (value == NULL && room > 0) || length == NULL) {
    return DHASH_E_ARGUMENT;
  }
  const dhash_map *map = reader->map;
  const unsigned char *bytes = (const unsigned char *)(key == NULL ? "" : key);
  int64_t fingerprint = (int64_t)dhashi_fingerprint(map, bytes, key_length);
  uint64_t group = 0;
  struct dhashi_entry entry = {0, false, 0, 0};
  result = dhashi_get(reader, DHASH_KIND_BYTES, &reader->epoch, fingerprint, &group);
  if (result != DHASH_OK ||
      (result = dhashi_search_group(map, group, bytes, key_length, &entry)) != DHASH_OK) {
    return result;
  }
  *length = entry.value_length;
  return *length > room ? DHASH_E_ROOM : dhashi_copy_value(map, &entry, (unsigned char *)value);
}
