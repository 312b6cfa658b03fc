/*
 * Part of dhash.h: registering and detaching. A seat is the slot where one reader announces its
 * epoch. A ticket numbers an attachment, which locks that byte of the file to show that it is
 * alive.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Linux's values, which its headers hide unless the program defines _GNU_SOURCE first. */
#define DHASHI_F_OFD_GETLK 36
#define DHASHI_F_OFD_SETLK 37
#define DHASHI_O_CLOEXEC 02000000

/* Tests or takes the lock on a ticket's byte. Returns the type of lock that results, or -1. */
static inline int dhashi_lock(const dhash_map *map, int command, uint64_t ticket) {
  struct flock lock;
  memset(&lock, 0, sizeof lock);
  lock.l_type = F_WRLCK;
  lock.l_start = (off_t)ticket;
  lock.l_len = 1;
  return fcntl(map->descriptor, command, &lock) == 0 ? lock.l_type : -1;
}

/* Whether another attachment, or the owner, holds this ticket. If that is unknown, it says yes. */
static inline bool dhashi_is_held(const dhash_map *map, uint64_t ticket) {
  return map->descriptor < 0 || dhashi_lock(map, DHASHI_F_OFD_GETLK, ticket) != F_UNLCK;
}

static inline int dhash_owner_status(dhash_map *map) {
  if (map == NULL || map->region == NULL) {
    return DHASH_E_ARGUMENT;
  }
  unsigned char *epoch = map->roster + DHASH_ROSTER_EPOCH;
  if (!dhashi_is_held(map, DHASH_TICKET_OWNER)) {
    /* An owner that closes stores DHASH_EPOCH_CLOSED before it unlocks, so this one has died. */
    uint64_t last = dhashi_load(epoch);
    if ((int64_t)last > 0) {
      dhashi_cas(epoch, last, (uint64_t)DHASH_EPOCH_ABANDONED);
    }
  }
  return dhashi_status_of(map, dhashi_load(epoch));
}

/* Takes the first seat that is free, or whose reader has died. */
static inline unsigned char *dhashi_take_seat(dhash_map *map) {
  for (uint64_t index = 0; index < DHASH_ROSTER_MAX_SEATS; index++) {
    unsigned char *seat = map->roster + DHASH_ROSTER_SEATS + index * DHASH_SEAT_BYTES;
    uint64_t holder = dhashi_load(seat + DHASH_SEAT_TICKET);
    bool vacant = holder == 0 || (holder != map->ticket && holder != DHASH_TICKET_OWNER &&
                                  !dhashi_is_held(map, holder));
    if (vacant && dhashi_cas(seat + DHASH_SEAT_TICKET, holder, map->ticket)) {
      dhashi_store_release(seat + DHASH_SEAT_EPOCH, 0);
      dhashi_store_release(seat + DHASH_SEAT_PID, (uint64_t)getpid());
      unsigned char *used = map->roster + DHASH_ROSTER_SEATS_USED;
      for (uint64_t seen; (seen = dhashi_load(used)) <= index;) {
        dhashi_cas(used, seen, index + 1);
      }
      return seat;
    }
  }
  return NULL;
}

/* Resets a reader to the unregistered state, in which every lookup returns DHASH_E_ARGUMENT. */
static inline void dhashi_reset_reader(dhash_reader *reader) {
  static const uint64_t never = UINT64_MAX;
  memset(reader, 0, sizeof *reader);
  reader->epoch_word = (const unsigned char *)&never;
  dhashi_disable_fast_path(reader);
}

static inline int dhash_register(dhash_map *map, dhash_reader *reader) {
  if (reader == NULL) {
    return DHASH_E_ARGUMENT;
  }
  dhashi_reset_reader(reader);
  if (map == NULL || map->region == NULL) {
    return DHASH_E_ARGUMENT;
  }
  if (dhashi_is_forked(map)) {
    return DHASH_E_FORKED;
  }
  if ((reader->seat = dhashi_take_seat(map)) == NULL) {
    return DHASH_E_SEATS;
  }
  __atomic_add_fetch(&map->readers, 1, __ATOMIC_SEQ_CST);
  reader->map = map;
  reader->epoch_word = map->roster + DHASH_ROSTER_EPOCH;
  reader->region = map->region;
  reader->node_places = (map->bytes - DHASH_NODE_BYTES) / 8 + 1;
  reader->missing = map->missing;
  return DHASH_OK;
}

static inline void dhash_unregister(dhash_reader *reader) {
  if (reader != NULL && reader->map != NULL) {
    dhash_idle(reader);
    dhashi_store_release(reader->seat + DHASH_SEAT_TICKET, 0);
    __atomic_sub_fetch(&reader->map->readers, 1, __ATOMIC_SEQ_CST);
    dhashi_reset_reader(reader);
  }
}

static inline void dhashi_reset_map(dhash_map *map) {
  memset(map, 0, sizeof *map);
  map->descriptor = -1;
}

/* Releases whatever the attachment has acquired so far. Returns result, and preserves errno. */
static inline int dhashi_release(dhash_map *map, int result) {
  int error = errno;
  unsigned char *anchor = map->anchor;
  if (anchor == NULL && map->region != NULL) {
    munmap(map->region, map->bytes);
  } else if (anchor != NULL && dhashi_add(anchor + DHASH_ANCHOR_USERS, UINT64_MAX) == 0) {
    munmap((void *)(uintptr_t)dhashi_load_fixed(anchor + DHASH_ANCHOR_MAPPING),
           dhashi_load_fixed(anchor + DHASH_ANCHOR_MAPPING_BYTES));
  }
  if (map->descriptor >= 0) {
    close(map->descriptor);
  }
  dhashi_reset_map(map);
  errno = error;
  return result;
}

static inline int dhash_detach(dhash_map *map) {
  if (map == NULL || map->region == NULL) {
    return DHASH_E_ARGUMENT;
  }
  bool busy = __atomic_load_n(&map->readers, __ATOMIC_SEQ_CST) != 0;
  return busy ? DHASH_E_BUSY : dhashi_release(map, DHASH_OK);
}
