/* The keys that the tests keep in their maps, and what their values may be. As in Pinned.java. */
#define PINNED_KEYS 256
#define PINNED_KEY_ROOM 96
#define PINNED_VALUE_ROOM 41000

static inline int64_t pinned_key(int index) {
  return (int64_t)((uint64_t)index * UINT64_C(0xD6E8FEB86659FD93));
}

static inline bool is_pinned_value(int index, int64_t value) { return value >> 8 == index; }

static inline size_t pinned_bytes_key(int index, unsigned char *key) {
  size_t length = 2 + (size_t)index % 80;
  for (size_t i = 0; i < length; i++) {
    key[i] = (unsigned char)(i == 0 ? (size_t)index >> 8 : (size_t)index * i);
  }
  return length;
}

/* The first byte is the revision, and all else follows from it. */
static inline bool is_pinned_bytes_value(int index, const unsigned char *value, size_t length) {
  size_t revision = length == 0 ? 0 : value[0];
  bool right = length == (index % 128 == 0 ? 40000 : 1) + ((size_t)index + 13 * revision) % 200;
  for (size_t i = 1; right && i < length; i++) {
    right = value[i] == (unsigned char)(revision + (size_t)index + i % 251);
  }
  return right;
}

/* A record has the bytes of this struct up to its padding, so it ends in the middle of a word. */
#define PINNED_RECORD_BYTES 39
struct pinned_record {
  int64_t value;
  unsigned char bytes[PINNED_RECORD_BYTES - 8];
};

static inline bool is_pinned_record(int index, const struct pinned_record *record) {
  bool right = is_pinned_value(index, record->value);
  for (int i = 0; right && i < PINNED_RECORD_BYTES - 8; i++) {
    right = record->bytes[i] == (unsigned char)(record->value + index + i);
  }
  return right;
}

static inline int check_last_pinned_field(const dhash_map *map) {
  size_t offset = offsetof(struct pinned_record, bytes) + 30;
  return dhash_check_field(map, "bytes[30]", DHASH_TYPE_INT8, offset);
}
