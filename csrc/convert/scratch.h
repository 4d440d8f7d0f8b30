#ifndef VK_SCRATCH_H
#define VK_SCRATCH_H

#include <stddef.h>

/* The calling thread's own memory, aligned to a cache line, or NULL. It is allocated only when the
 * thread needs more than ever before, and freed when the thread ends. */
void *vk_scratch(size_t size);

/* A second such block, for the JPEG decoder alone. It starts as zeros and keeps its contents. */
void *vk_kept_memory(size_t size);

#endif
