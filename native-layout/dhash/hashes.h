/* Part of dhash.h: the built-in hashes, and the fingerprints of keys of bytes. */

#define DHASHI_GOLDEN_RATIO UINT64_C(0x9E3779B97F4A7C15)
#define DHASHI_ROOT_THREE UINT64_C(0xBB67AE8584CAA73B)

__extension__ typedef __int128 dhashi_wide;

static inline uint64_t dhashi_rotate(uint64_t word, int bits) {
  return word << bits | word >> (64 - bits);
}

static inline uint32_t dhashi_rotate32(uint32_t word, int bits) {
  return word << bits | word >> (32 - bits);
}

static inline dhashi_wide dhashi_signed_product(uint64_t a, uint64_t b) {
  return (dhashi_wide)(int64_t)a * (int64_t)b;
}

static inline uint64_t dhashi_fast_hash(uint64_t key, uint64_t seed) {
  dhashi_wide product = dhashi_signed_product(key ^ seed, DHASHI_ROOT_THREE);
  return ((uint64_t)product ^ (uint64_t)(product >> 64)) * DHASHI_GOLDEN_RATIO;
}

static inline uint64_t dhashi_jenkins(uint64_t key, uint64_t seed) {
  uint32_t start = 0xDEADBEEFu + 8 + (uint32_t)seed;
  uint32_t a = start + (uint32_t)key;
  uint32_t b = start + (uint32_t)(key >> 32);
  uint32_t c = start + (uint32_t)(seed >> 32);
  c = (c ^ b) - dhashi_rotate32(b, 14);
  a = (a ^ c) - dhashi_rotate32(c, 11);
  b = (b ^ a) - dhashi_rotate32(a, 25);
  c = (c ^ b) - dhashi_rotate32(b, 16);
  a = (a ^ c) - dhashi_rotate32(c, 4);
  b = (b ^ a) - dhashi_rotate32(a, 14);
  c = (c ^ b) - dhashi_rotate32(b, 24);
  return (uint64_t)b << 32 | c;
}

/* Up to eight bytes as a little-endian number. */
static inline uint64_t dhashi_word(const unsigned char *bytes, size_t count) {
  uint64_t word = 0;
  if (count == 8) {
    memcpy(&word, bytes, 8);
  }
  for (size_t i = 0; count < 8 && i < count; i++) {
    word |= (uint64_t)bytes[i] << (8 * i);
  }
  return word;
}

static inline void dhashi_sip_absorb(uint64_t v[4], uint64_t block, int rounds) {
  v[3] ^= block;
  while (rounds-- > 0) {
    v[0] += v[1];
    v[2] += v[3];
    v[1] = dhashi_rotate(v[1], 13) ^ v[0];
    v[3] = dhashi_rotate(v[3], 16) ^ v[2];
    v[0] = dhashi_rotate(v[0], 32) + v[3];
    v[2] += v[1];
    v[1] = dhashi_rotate(v[1], 17) ^ v[2];
    v[3] = dhashi_rotate(v[3], 21) ^ v[0];
    v[2] = dhashi_rotate(v[2], 32);
  }
  v[0] ^= block;
}

/* SipHash with rounds rounds for each block, and rounds + 2 to finish: SipHash-1-3 or -2-4. */
static inline uint64_t dhashi_siphash(int rounds, uint64_t k0, uint64_t k1,
                                      const unsigned char *bytes, size_t length) {
  uint64_t v[4] = {k0 ^ UINT64_C(0x736F6D6570736575), k1 ^ UINT64_C(0x646F72616E646F6D),
                   k0 ^ UINT64_C(0x6C7967656E657261), k1 ^ UINT64_C(0x7465646279746573)};
  size_t whole = length - length % 8;
  for (size_t at = 0; at < whole; at += 8) {
    dhashi_sip_absorb(v, dhashi_word(bytes + at, 8), rounds);
  }
  dhashi_sip_absorb(v, dhashi_word(bytes + whole, length % 8) | (uint64_t)length << 56, rounds);
  v[2] ^= 0xFF;
  dhashi_sip_absorb(v, 0, rounds + 2);
  return v[0] ^ v[1] ^ v[2] ^ v[3];
}

/* Sets *hash to the word whose top bits are the key's bucket. */
static inline int dhashi_hash(uint64_t id, uint64_t key, uint64_t seed, uint64_t *hash) {
  switch (id) {
    case DHASH_HASH_FAST:
      *hash = dhashi_fast_hash(key, seed);
      return DHASH_OK;
    case DHASH_HASH_JENKINS:
      *hash = dhashi_jenkins(key, seed) * DHASHI_GOLDEN_RATIO;
      return DHASH_OK;
    case DHASH_HASH_SIPHASH:
      *hash = DHASHI_GOLDEN_RATIO * dhashi_siphash(2, seed, seed ^ UINT64_C(0x0808080808080808),
                                                   (const unsigned char *)&key, 8);
      return DHASH_OK;
    default:
      return id == DHASH_HASH_CUSTOM ? DHASH_E_HASH : DHASH_E_CORRUPT;
  }
}

/* What word number of a key adds to its multiply-shift fingerprint. */
static inline uint64_t dhashi_term(const uint64_t *secret, size_t number, uint64_t word) {
  const uint64_t *pair = secret + 3 + 2 * number;
  return (uint64_t)(dhashi_signed_product(pair[0], word) >> 64) + pair[1] * word;
}

static inline uint64_t dhashi_fingerprint(const dhash_map *map, const unsigned char *key,
                                          size_t length) {
  const uint64_t *secret = map->secret;
  if (map->secret_words == DHASH_SECRET_SIPHASH || length > 64) {
    return dhashi_siphash(1, secret[0], secret[1], key, length);
  }
  uint64_t sum = secret[2] + length;
  size_t whole = length / 8;
  for (size_t i = 0; i < whole; i++) {
    sum += dhashi_term(secret, i, dhashi_word(key + 8 * i, 8));
  }
  return length % 8 == 0 ? sum
                         : sum + dhashi_term(secret, whole, dhashi_word(key + 8 * whole, length % 8));
}
