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
