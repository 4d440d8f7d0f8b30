/* Threads that help with large frames. They start on first use and sleep between frames. */
#ifndef VK_POOL_H
#define VK_POOL_H

#include <stddef.h>

typedef void vk_task(void *argument, int index, void *scratch);

/* The number of CPUs that this thread may run on. */
int vk_pool_cpus(void);

/* Runs task(argument, 0..count-1) on up to `threads` threads, the caller among them, and returns 1
 * when all are done. Returns 0 at once if the pool is working for another caller. */
int vk_pool_run(vk_task *task, void *argument, int count, int threads, size_t scratch_size);

#endif
