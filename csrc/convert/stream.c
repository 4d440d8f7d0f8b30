#include "stream.h"

#include <pthread.h>
#include <stdio.h>

static uint64_t cache_bytes = UINT64_MAX;

/* sysconf would give the sum for a whole socket, of which a core may reach only a part. */
static void find_cache_size(void)
{
    FILE *file = fopen("/sys/devices/system/cpu/cpu0/cache/index3/size", "re");
    unsigned kilobytes;
    if (!file)
        return;
    if (fscanf(file, "%uK", &kilobytes) == 1 && kilobytes)
        cache_bytes = (uint64_t)kilobytes << 10;
    fclose(file);
}

int vk_should_stream(uint64_t read, uint64_t written)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_cache_size);
    /* The cache has other things to hold too. A small result is worth keeping for its reader. */
    return read + written > cache_bytes / 4 * 3 && written > cache_bytes / 2;
}
