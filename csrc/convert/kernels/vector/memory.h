/* Asks for memory before a kernel gets there. One core alone does not keep enough cache misses in
 * flight to fill the memory bus, above all when it writes and at the start of each page. */
#ifndef VK_MEMORY_H
#define VK_MEMORY_H

enum { AHEAD = 2048 };

/* `bytes` is what the kernel takes from there in one step. A prefetch never faults. */
INLINE void v_prefetch(const void *at, int bytes)
{
    for (int i = 0; i < bytes; i += 64)
        __builtin_prefetch((const void *)((uintptr_t)at + AHEAD + (uintptr_t)i));
}

/* ARM's cores write whole lines without reading them first, unless they are asked to. */
INLINE void v_prefetch_output(const void *at, int bytes)
{
#ifdef __aarch64__
    bytes = 0;
#endif
    v_prefetch(at, bytes);
}

/* What to give v_prefetch for byte `offset` of the two rows that follow these two. Memory delivers
 * them faster as one stream than as two. */
INLINE const void *in_next_pair(const void *upper, const void *lower, ptrdiff_t offset)
{
    return (const void *)(2 * (uintptr_t)lower - (uintptr_t)upper + (uintptr_t)offset - AHEAD);
}

enum { PREFETCHED = -1 };

/* Writes `bytes` with v_stream_NAME if the row streams and that address allows it, and otherwise
 * with v_store_NAME. `streams` may also be PREFETCHED, for a kernel that sees to that itself. */
#define V_WRITE(name, streams, to, bytes, ...)                                                     \
    do {                                                                                           \
        if ((streams) > 0 && v_can_stream(to)) {                                                   \
            v_stream_##name(to, __VA_ARGS__);                                                      \
        } else {                                                                                   \
            v_prefetch_output(to, (streams) == PREFETCHED ? 0 : (bytes));                          \
            v_store_##name(to, __VA_ARGS__);                                                       \
        }                                                                                          \
    } while (0)

#endif
