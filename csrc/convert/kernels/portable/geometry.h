/* Kernels that mirror, pad and turn. */

#define MIRROR_AND_BORDER(type)                                                                    \
    KERNEL(mirror_##type)                                                                          \
    {                                                                                              \
        const type *last = (const type *)row->in[0] + row->width - 1;                              \
        type *out = row->out[0];                                                                   \
        INDEPENDENT                                                                                \
        for (ptrdiff_t x = from, end = row->width; x < end; x++)                                   \
            out[x] = last[-x];                                                                     \
    }                                                                                              \
    /* A row without input is all border. */                                                       \
    KERNEL(border_##type)                                                                          \
    {                                                                                              \
        const vk_border p = *(const vk_border *)row->params;                                       \
        const int end = row->width, inside = row->inputs && row->in[0] ? row->in_width : 0;        \
        type *out = row->out[0];                                                                   \
        for (int x = from; x < p.left; x++)                                                        \
            out[x] = (type)p.value;                                                                \
        if (inside)                                                                                \
            memcpy(out + p.left, row->in[0], (size_t)inside * sizeof(type));                       \
        for (int x = p.left + inside; x < end; x++)                                                \
            out[x] = (type)p.value;                                                                \
    }

MIRROR_AND_BORDER(u8)
MIRROR_AND_BORDER(u16)

INLINE void transpose(const vk_row *row, int from, size_t size)
{
    const vk_transpose p = *(const vk_transpose *)row->params;
    const u8 *in[VK_MAX_INPUTS];
    const int end = row->width;
    const ptrdiff_t stride = row->out_stride;
    int count = 0;
    for (; count < row->inputs && row->in[count]; count++)
        in[count] = row->in[count];
    u8 *first = (u8 *)row->out[0] + (size_t)row->y * (size_t)p.strip * size;
    for (int x = from; x < end; x++) {
        u8 *out = first + (p.mirror ? end - 1 - x : x) * stride;
        /* No hardware prefetcher follows a column. */
        for (size_t at = 0; at < (size_t)count * size + 63; at += 64)
            __builtin_prefetch(
                (void *)((uintptr_t)out + (uintptr_t)(p.mirror ? -stride : stride) * 8 + at), 1);
        int i = 0;
        /* One move of four bytes is quicker than two for three. The next pixel covers the rest. */
        if (size == 3 && x + 1 < end)
            _Pragma("GCC unroll 4") for (; i < count - 1; i++)
                memcpy(out + 3 * i, in[i] + 3 * x, 4);
        _Pragma("GCC unroll 4") for (; i < count; i++)
            memcpy(out + size * (size_t)i, in[i] + size * (size_t)x, size);
    }
}

#define PIXEL_SIZES(X) X(1) X(2) X(3) X(4) X(6) X(8) X(12)
#define TRANSPOSE(size)                                                                            \
    KERNEL(transpose##size)                                                                        \
    {                                                                                              \
        transpose(row, from, size);                                                                \
    }
PIXEL_SIZES(TRANSPOSE)
