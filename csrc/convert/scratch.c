#include "scratch.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
    size_t size;
    _Alignas(64) unsigned char bytes[];
} block;

static pthread_key_t key;
static int has_key;

static void make_key(void)
{
    has_key = !pthread_key_create(&key, free);
}

void *vk_scratch(size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    if (!has_key)
        return NULL;
    block *old = pthread_getspecific(key);
    if (old && old->size >= size)
        return old->bytes;
    void *memory;
    if (posix_memalign(&memory, _Alignof(block), sizeof(block) + size))
        return NULL;
    if (pthread_setspecific(key, memory)) {
        free(memory);
        return NULL;
    }
    free(old);
    ((block *)memory)->size = size;
    return ((block *)memory)->bytes;
}
