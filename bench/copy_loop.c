/* What no program that writes lines can beat: one memcpy for each line, into 64 KB buffers, written to standard output.
 * Usage: copy_loop LINES BYTES_PER_LINE THREADS */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_BYTES = 64 << 10, MOST_THREADS = 1024 };

static size_t lines_per_thread, line_bytes;

static void *copy_lines(void *unused) {
  char *line = malloc(line_bytes), *buffer = malloc(BUFFER_BYTES);
  if (!line || !buffer) exit(1);
  memset(line, '1', line_bytes - 1);
  line[line_bytes - 1] = '\n';
  for (size_t left = lines_per_thread; left > 0;) {
    size_t used = 0;
    for (; left > 0 && used + line_bytes <= BUFFER_BYTES; left--, used += line_bytes) memcpy(buffer + used, line, line_bytes);
    if (write(STDOUT_FILENO, buffer, used) != (ssize_t)used) exit(1);
  }
  return unused;
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  size_t threads = strtoull(arguments[3], NULL, 10);
  line_bytes = strtoull(arguments[2], NULL, 10);
  if (threads < 1 || threads > MOST_THREADS || line_bytes < 1 || line_bytes > BUFFER_BYTES) return 2;
  lines_per_thread = strtoull(arguments[1], NULL, 10) / threads;
  pthread_t workers[MOST_THREADS];
  for (size_t i = 0; i < threads; i++)
    if (pthread_create(&workers[i], NULL, copy_lines, NULL)) return 1;
  for (size_t i = 0; i < threads; i++) pthread_join(workers[i], NULL);
  return 0;
}
