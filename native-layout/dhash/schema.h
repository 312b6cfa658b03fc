/* Part of dhash.h: the schema of a map of records, which lists their fields. */

/* The part of a schema that has yet to be read. Once a read has passed its end, next is null. */
struct dhashi_schema {
  const unsigned char *next;
  uint64_t left;
};

/* Steps over so many bytes, and returns them, or null. */
static inline const unsigned char *dhashi_take_bytes(struct dhashi_schema *schema, uint64_t count) {
  const unsigned char *bytes = count <= schema->left ? schema->next : NULL;
  schema->next = bytes == NULL ? NULL : bytes + count;
  schema->left -= count;
  return bytes;
}

/* Returns the next number, or 0 after the end. */
static inline uint32_t dhashi_take_number(struct dhashi_schema *schema) {
  uint32_t number = 0;
  const unsigned char *bytes = dhashi_take_bytes(schema, sizeof number);
  if (bytes != NULL) {
    memcpy(&number, bytes, sizeof number);
  }
  return number;
}

/* Steps over one field, and returns whether it is the one that is described. */
static inline bool dhashi_take_field(struct dhashi_schema *schema, const char *name, int type,
                                     size_t offset) {
  uint32_t length = dhashi_take_number(schema);
  const unsigned char *its_name = dhashi_take_bytes(schema, length);
  int64_t its_type = dhashi_take_number(schema);
  uint32_t its_offset = dhashi_take_number(schema);
  its_type += dhashi_take_number(schema) != 0 ? DHASH_TYPE_BIG_ENDIAN : 0;
  for (uint32_t constants = dhashi_take_number(schema); constants > 0 && schema->next != NULL;
       constants--) {
    dhashi_take_bytes(schema, dhashi_take_number(schema));
  }
  return its_name != NULL && length == strlen(name) && memcmp(its_name, name, length) == 0 &&
         its_type == type && its_offset == offset;
}

static inline int dhash_check_field(const dhash_map *map, const char *name, int type,
                                    size_t offset) {
  if (map == NULL || map->region == NULL || name == NULL) {
    return DHASH_E_ARGUMENT;
  }
  if (map->kind != DHASH_KIND_RECORDS) {
    return DHASH_E_KIND;
  }
  if (dhashi_is_forked(map)) {
    return DHASH_E_FORKED;
  }
  uint64_t start = dhashi_load_fixed(map->region + DHASH_RECORD_HEADER_SCHEMA);
  uint64_t length = dhashi_load_fixed(map->region + DHASH_RECORD_HEADER_SCHEMA_BYTES);
  struct dhashi_schema schema = {dhashi_at(map, start, length), length};
  if (dhashi_take_number(&schema) != map->record_bytes) {
    return DHASH_E_CORRUPT;
  }
  bool found = false;
  for (uint32_t fields = dhashi_take_number(&schema); fields > 0 && schema.next != NULL; fields--) {
    found |= dhashi_take_field(&schema, name, type, offset);
  }
  if (schema.next == NULL || schema.left != 0) {
    return DHASH_E_CORRUPT;
  }
  return found ? DHASH_OK : DHASH_E_FIELD;
}
