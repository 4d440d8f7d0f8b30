/* An ordinary store first reads its cache line from memory. For frames too large to stay in the
 * cache that read is wasted, and it takes longer than the write. Streaming stores skip it. */
#ifndef VK_STREAM_H
#define VK_STREAM_H

#include <stdint.h>

/* Whether a conversion that reads and writes so many bytes should stream its results. */
int vk_should_stream(uint64_t read, uint64_t written);

/* Streaming stores are not ordered with others. A thread calls this before it reports them done. */
static inline void vk_finish_streaming(void)
{
#ifdef __x86_64__
    __builtin_ia32_sfence();
#endif
}

#endif
