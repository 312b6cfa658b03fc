/*
 * dhash.h: looks keys up in a live dhash map, with no call into the JVM.
 *
 *   dhash_map map;
 *   dhash_reader reader;
 *   int64_t price;
 *   if (dhash_attach_file(&map, "/dev/shm/prices") == DHASH_OK) {
 *     if (dhash_register(&map, &reader) == DHASH_OK) {
 *       if (dhash_get(&reader, 42, &price) == DHASH_OK) use(price);
 *       dhash_unregister(&reader);
 *     }
 *     dhash_detach(&map);
 *   }
 *
 * Header-only C11 or C++11, for GCC or Clang on little-endian 64-bit Linux. Copy this file and the
 * folder dhash/ beside it; there is nothing to link. README.md specifies what they implement. Names
 * that start with dhashi_, and the members of the two structures, are private.
 *
 * Licensed under the Apache License, Version 2.0.
 */
#ifndef DHASH_H
#define DHASH_H

#include "dhash/layout.h"
#include "dhash/state.h"

/* What a function returns. Errors are negative, and dhash_strerror has a sentence for each. */
enum dhash_result {
  DHASH_OK = DHASH_OUTCOME_OK,
  DHASH_ABSENT = DHASH_OUTCOME_ABSENT,       /* The key is not in the map. */
  DHASH_CONFLICT = DHASH_OUTCOME_CONFLICT,   /* A write's condition does not hold. */
  DHASH_E_ARGUMENT = DHASH_OUTCOME_ARGUMENT, /* A null, a length, or the missing value. */
  DHASH_E_KIND = DHASH_OUTCOME_KIND,         /* The call is for another kind of map. */
  DHASH_E_CLOSED = DHASH_OUTCOME_CLOSED,     /* The owner has closed the map. */
  DHASH_E_FULL = DHASH_OUTCOME_FULL,         /* A write found no memory, and changed nothing. */
  DHASH_E_FAILED = DHASH_OUTCOME_FAILED,     /* A write threw in Java, which logs why. */
  DHASH_E_ABANDONED = -6,                    /* The owner has died. */
  DHASH_E_NOT_READY = -7,                    /* The owner is setting the file up. Try again. */
  DHASH_E_SYSTEM = -8,                       /* A system call failed, and errno says why. */
  DHASH_E_MAGIC = -9,                        /* This is not a live map. */
  DHASH_E_VERSION = -10,                     /* The layout is of another version. */
  DHASH_E_TRUNCATED = -11,                   /* The file is shorter than the map. */
  DHASH_E_CORRUPT = -12,                     /* The map's memory breaks the specification. */
  DHASH_E_HASH = -13,                        /* The map has a user-defined hash. */
  DHASH_E_SEATS = -14,                       /* The map has DHASH_ROSTER_MAX_SEATS readers. */
  DHASH_E_ROOM = -15,                        /* The value is longer than the buffer. */
  DHASH_E_READ_ONLY = -16,                   /* A write to a map that was attached by file. */
  DHASH_E_BUSY = -17,                        /* A detach while readers are registered. */
  DHASH_E_FORKED = -18,                      /* The map's address is of the parent process. */
  DHASH_E_SIZE = -19,                        /* The buffer does not have the size of a record. */
  DHASH_E_FIELD = -20                        /* The records have no such field. */
};

/* The type of a record's field, with its name in Java. */
enum dhash_type {
  DHASH_TYPE_BOOL = 'Z',      /* boolean */
  DHASH_TYPE_INT8 = 'B',      /* byte */
  DHASH_TYPE_INT16 = 'S',     /* short */
  DHASH_TYPE_UINT16 = 'C',    /* char */
  DHASH_TYPE_INT32 = 'I',     /* int, or an enum */
  DHASH_TYPE_INT64 = 'J',     /* long */
  DHASH_TYPE_FLOAT = 'F',     /* float */
  DHASH_TYPE_DOUBLE = 'D',    /* double */
  DHASH_TYPE_BIG_ENDIAN = 256 /* Add this to the type of a field in that byte order. */
};

/* An attached map, which threads can share. It must not move while it is attached. */
typedef struct dhashi_map dhash_map;

/* One thread's access to a map. It must not be copied, nor used by both sides of a fork. */
typedef struct dhashi_reader dhash_reader;

static inline const char *dhash_strerror(int result);

/*
 * Attaches to a map of this process, by what its nativeAddress() returned. In a child of fork, this
 * and every call on such an attachment return DHASH_E_FORKED, except that the child may idle,
 * unregister and detach, which leaves the parent as it is. A child can attach by file.
 */
static inline int dhash_attach(dhash_map *map, uint64_t address);

/* Attaches to a map that was built with sharedFile(path), for reading. */
static inline int dhash_attach_file(dhash_map *map, const char *path);

/* Ends an attachment. Unregister its readers first. */
static inline int dhash_detach(dhash_map *map);

/*
 * Returns DHASH_OK, DHASH_E_CLOSED, DHASH_E_ABANDONED or DHASH_E_FORKED. This takes a system call,
 * so lookups do not check it. After the owner has died, they go on showing its last entries until
 * some reader calls this or a new owner starts. To follow a new owner, detach and attach again.
 */
static inline int dhash_owner_status(dhash_map *map);

/* Sets up a reader, which takes one of the map's seats. It starts idle. */
static inline int dhash_register(dhash_map *map, dhash_reader *reader);

/* Gives the reader's seat back. A second call does nothing. */
static inline void dhash_unregister(dhash_reader *reader);

/*
 * Looks a key up in a LongMap. It is lock-free, and linearizable with the owner's operations.
 *
 * The reader stays online afterwards, and each call tells the owner that the previous one is over.
 * A reader that stays online without making calls keeps the owner from reusing memory.
 */
static inline int dhash_get(dhash_reader *reader, int64_t key, int64_t *value);

/*
 * Looks a key up in a BytesMap, as dhash_get does, and copies its value. The copy is never a
 * mixture of two values. With DHASH_OK and with DHASH_E_ROOM, *length is the value's length.
 */
static inline int dhash_get_bytes(dhash_reader *reader, const void *key, size_t key_length,
                                  void *value, size_t room, size_t *length);

/*
 * Looks a key up in a RecordMap, as dhash_get does, and copies one whole state of its record. The
 * size must be exactly that of a record. With any result but DHASH_OK, the buffer is as it was.
 */
static inline int dhash_get_record(dhash_reader *reader, int64_t key, void *record, size_t size);

/* Returns the size of the map's records, or 0 unless it is an attached RecordMap. */
static inline size_t dhash_record_size(const dhash_map *map);

/*
 * Returns DHASH_OK if the map's records have a field of this name, dhash_type and offset, and
 * DHASH_E_FIELD if not. A name is a path as in Java, such as "price" or "bids[2].size". Call it for
 * each member of your struct, once after attaching.
 */
static inline int dhash_check_field(const dhash_map *map, const char *name, int type,
                                    size_t offset);

/* Takes the reader offline until its next lookup. Call it before you block. */
static inline void dhash_idle(dhash_reader *reader);

/*
 * Writes, for a LongMap or BytesMap of this process. Each is a call into the JVM, from any thread
 * that has a normal stack, and not from a signal handler or a critical downcall. It leaves the
 * reader idle.
 */
static inline int dhash_put(dhash_reader *reader, int64_t key, int64_t value);
static inline int dhash_put_if_absent(dhash_reader *reader, int64_t key, int64_t value);
static inline int dhash_replace(dhash_reader *reader, int64_t key, int64_t expected, int64_t value);
static inline int dhash_remove(dhash_reader *reader, int64_t key);
static inline int dhash_put_bytes(dhash_reader *reader, const void *key, size_t key_length,
                                  const void *value, size_t length);
static inline int dhash_remove_bytes(dhash_reader *reader, const void *key, size_t key_length);

#include "dhash/hashes.h"
#include "dhash/tables.h"
#include "dhash/readers.h"
#include "dhash/entries.h"
#include "dhash/records.h"
#include "dhash/schema.h"
#include "dhash/seats.h"
#include "dhash/attach.h"
#include "dhash/writes.h"
#include "dhash/messages.h"

#endif
