/* Forks the JVM that has loaded it, for ForkTest.java. A child never returns to Java. */
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <sys/wait.h>

#include "dhash.h"

/* A child that its test has lost track of ends after this many seconds. */
#define CHILD_SECONDS 60

static void report(int out, const char *call, int result) {
  char line[200];
  int length = snprintf(line, sizeof line, "%s: %s\n", call, dhash_strerror(result));
  if (write(out, line, (size_t)length) != length) {
    _exit(1);
  }
}

/* The test's maps have the key 1, or "k". */
static int look_up(dhash_reader *reader, bool of_bytes) {
  int64_t value;
  size_t length;
  if (dhash_record_size(reader->map) != 0) {
    return dhash_get_record(reader, 1, &value, sizeof value);
  }
  return of_bytes ? dhash_get_bytes(reader, "k", 1, &value, sizeof value, &length)
                  : dhash_get(reader, 1, &value);
}

static void use_inherited(int out, dhash_map *map, dhash_reader *reader, bool of_bytes) {
  dhash_reader second;
  report(out, "get", look_up(reader, of_bytes));
  report(out, "get when idle", look_up(reader, of_bytes));
  if (dhash_record_size(map) != 0) {
    report(out, "check_field", dhash_check_field(map, "value", DHASH_TYPE_INT64, 0));
  }
  report(out, "owner_status", dhash_owner_status(map));
  report(out, "register", dhash_register(map, &second));
  report(out, "put", of_bytes ? dhash_put_bytes(reader, "k", 1, "x", 1) : dhash_put(reader, 1, 2));
  report(out, "remove", of_bytes ? dhash_remove_bytes(reader, "k", 1) : dhash_remove(reader, 1));
  dhash_idle(reader);
  dhash_unregister(reader);
  report(out, "detach", dhash_detach(map));
}

/* A reader that this gets stays online, as in a child that exits without cleaning up. */
static int look_up_attached(int result, dhash_map *map, bool of_bytes) {
  dhash_reader reader;
  if (result == DHASH_OK && (result = dhash_register(map, &reader)) == DHASH_OK) {
    result = look_up(&reader, of_bytes);
  }
  return result;
}

/*
 * Has a child use the parent's attachment and reader, and then attach anew by address, and by file
 * unless the path is null. Each call adds a line to the report. Returns the child's wait status.
 */
int use_in_child(dhash_map *map, dhash_reader *reader, uint64_t address, const char *path,
                 bool of_bytes, const char *report_path) {
  int status = -1;
  pid_t child = fork();
  if (child == 0) {
    dhash_map fresh;
    alarm(CHILD_SECONDS);
    int out = open(report_path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    use_inherited(out, map, reader, of_bytes);
    report(out, "attach", look_up_attached(dhash_attach(&fresh, address), &fresh, of_bytes));
    if (path != NULL) {
      report(out, "attach_file", look_up_attached(dhash_attach_file(&fresh, path), &fresh, of_bytes));
    }
    _exit(0);
  }
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

/* Starts a child that does nothing until it is killed, and returns its process id. */
int start_idle_child(void) {
  pid_t child = fork();
  if (child == 0) {
    close(STDOUT_FILENO); /* The test reads these to their end. */
    close(STDERR_FILENO);
    alarm(CHILD_SECONDS);
    for (;;) {
      pause();
    }
  }
  return child;
}
