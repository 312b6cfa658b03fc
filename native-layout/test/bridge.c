/* Exports dhash.h for CLibrary.java. Every function takes six words, and returns one. */
#include <pthread.h>

#include "dhash.h"

#define EXPORT(name, call)                                                                   \
  int64_t name(int64_t a, int64_t b, int64_t c, int64_t d, int64_t e, int64_t f) {           \
    (void)a, (void)b, (void)c, (void)d, (void)e, (void)f;                                    \
    return (int64_t)(call);                                                                  \
  }
#define AT(word) ((void *)(intptr_t)(word))

EXPORT(c_strerror, (intptr_t)dhash_strerror((int)a))
EXPORT(c_sizeof, sizeof(dhash_map) + sizeof(dhash_reader))
EXPORT(c_attach, dhash_attach(AT(a), (uint64_t)b))
EXPORT(c_attach_file, dhash_attach_file(AT(a), AT(b)))
EXPORT(c_detach, dhash_detach(AT(a)))
EXPORT(c_owner_status, dhash_owner_status(AT(a)))
EXPORT(c_register, dhash_register(AT(a), AT(b)))
EXPORT(c_unregister, (dhash_unregister(AT(a)), 0))
EXPORT(c_idle, (dhash_idle(AT(a)), 0))
EXPORT(c_get, dhash_get(AT(a), b, AT(c)))
EXPORT(c_get_bytes, dhash_get_bytes(AT(a), AT(b), (size_t)c, AT(d), (size_t)e, AT(f)))
EXPORT(c_get_record, dhash_get_record(AT(a), b, AT(c), (size_t)d))
EXPORT(c_record_size, dhash_record_size(AT(a)))
EXPORT(c_check_field, dhash_check_field(AT(a), AT(b), (int)c, (size_t)d))
EXPORT(c_put, dhash_put(AT(a), b, c))
EXPORT(c_put_if_absent, dhash_put_if_absent(AT(a), b, c))
EXPORT(c_replace, dhash_replace(AT(a), b, c, d))
EXPORT(c_remove, dhash_remove(AT(a), b))
EXPORT(c_put_bytes, dhash_put_bytes(AT(a), AT(b), (size_t)c, AT(d), (size_t)e))
EXPORT(c_remove_bytes, dhash_remove_bytes(AT(a), AT(b), (size_t)c))

struct write {
  dhash_map *map;
  int64_t key, value, result;
};

static void *write_and_read_back(void *argument) {
  struct write *write = argument;
  dhash_reader reader;
  int64_t value = 0;
  bool done = dhash_register(write->map, &reader) == DHASH_OK &&
              dhash_put(&reader, write->key, write->value) == DHASH_OK &&
              dhash_get(&reader, write->key, &value) == DHASH_OK;
  dhash_unregister(&reader);
  write->result = done ? value : -1;
  return NULL;
}

/* On a thread that the JVM has never seen. */
static int64_t put_on_new_thread(dhash_map *map, int64_t key, int64_t value) {
  struct write write = {map, key, value, -1};
  pthread_t thread;
  if (pthread_create(&thread, NULL, write_and_read_back, &write) == 0) {
    pthread_join(thread, NULL);
  }
  return write.result;
}

EXPORT(c_put_on_new_thread, put_on_new_thread(AT(a), b, c))
