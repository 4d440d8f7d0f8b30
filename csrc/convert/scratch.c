#include "scratch.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

enum { ALIGNMENT = 64 };
enum { SCRATCH, KEPT, KINDS };

typedef struct {
    size_t size;
    unsigned char bytes[];
} block;

static pthread_key_t keys[KINDS];
static int has_keys;

static void make_keys(void)
{
    has_keys = !pthread_key_create(&keys[SCRATCH], free) && !pthread_key_create(&keys[KEPT], free);
}

static void *own_memory(int kind, size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_keys);
    if (!has_keys || size > SIZE_MAX / 2)
        return NULL;
    block *own = pthread_getspecific(keys[kind]);
    if (!own || own->size < size) {
        /* Pages from calloc cost nothing until they are touched. */
        block *larger = calloc(1, sizeof(block) + size + ALIGNMENT);
        if (!larger || pthread_setspecific(keys[kind], larger)) {
            free(larger);
            return NULL;
        }
        free(own);
        own = larger;
        own->size = size;
    }
    return own->bytes + -(uintptr_t)own->bytes % ALIGNMENT;
}

void *vk_scratch(size_t size)
{
    return own_memory(SCRATCH, size);
}

void *vk_kept_memory(size_t size)
{
    return own_memory(KEPT, size);
}
