/* Kernels that move whole samples: splitting, joining and re-ordering. */

KERNEL(copy)
{
    memcpy((u8 *)row->out[0] + from, (const u8 *)row->in[0] + from, (size_t)(row->width - from));
}

#define SPLIT_AND_JOIN(count, type)                                                                \
    KERNEL(split##count##_##type)                                                                  \
    {                                                                                              \
        const type *in = row->in[0];                                                               \
        type *out[count];                                                                          \
        memcpy(out, row->out, sizeof out);                                                         \
        INDEPENDENT                                                                                \
        for (ptrdiff_t x = from, end = row->width; x < end; x++)                                   \
            for (int i = 0; i < count; i++)                                                        \
                out[i][x] = in[count * x + i];                                                     \
    }                                                                                              \
    JOIN(count, type)

#define JOIN(count, type)                                                                          \
    KERNEL(join##count##_##type)                                                                   \
    {                                                                                              \
        const type *in[count];                                                                     \
        type *out = row->out[0];                                                                   \
        memcpy(in, row->in, sizeof in);                                                            \
        INDEPENDENT                                                                                \
        for (ptrdiff_t x = from, end = row->width; x < end; x++)                                   \
            for (int i = 0; i < count; i++)                                                        \
                out[count * x + i] = in[i][x];                                                     \
    }

SPLIT_AND_JOIN(2, u8)
SPLIT_AND_JOIN(3, u8)
SPLIT_AND_JOIN(4, u8)
SPLIT_AND_JOIN(2, u16)
SPLIT_AND_JOIN(3, u16)
JOIN(3, u32)

/* Packed 4:2:2 to a row of luma and a row of chroma pairs, and back. Widths are even. */
KERNEL(split422)
{
    const vk_order422 order = *(const vk_order422 *)row->params;
    const u8 *in = row->in[0];
    u8 *luma = row->out[0], *chroma = row->out[1];
    for (int x = from; x < row->width; x += 2)
        for (int i = 0; i < 2; i++) {
            luma[x + i] = in[2 * x + order.at[i]];
            chroma[x + i] = in[2 * x + order.at[2 + i]];
        }
}

/* Two rows of packed 4:2:2 to two rows of luma and the mean of their chroma. Widths are even. */
INLINE void packed_to_420(const vk_row *row, int from, int chroma_planes)
{
    const vk_order422 order = *(const vk_order422 *)row->params;
    const u8 *upper = row->in[0], *lower = row->in[1];
    for (int x = from; x < row->width; x += 2)
        for (int i = 0; i < 2; i++) {
            int luma = 2 * x + order.at[i], chroma = 2 * x + order.at[2 + i];
            u8 *mean =
                chroma_planes == 1 ? (u8 *)row->out[2] + x + i : (u8 *)row->out[2 + i] + x / 2;
            ((u8 *)row->out[0])[x + i] = upper[luma];
            ((u8 *)row->out[1])[x + i] = lower[luma];
            *mean = (u8)((upper[chroma] + lower[chroma] + 1) >> 1);
        }
}

KERNEL(packed_to_nv12)
{
    packed_to_420(row, from, 1);
}

KERNEL(packed_to_i420)
{
    packed_to_420(row, from, 2);
}

/* An odd row repeats its last luma sample. */
KERNEL(join422)
{
    const vk_order422 order = *(const vk_order422 *)row->params;
    const u8 *luma = row->in[0], *chroma = row->in[1];
    u8 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x += 2)
        for (int i = 0; i < 2; i++) {
            out[2 * x + order.at[i]] = luma[min_int(x + i, end - 1)];
            out[2 * x + order.at[2 + i]] = chroma[x + i];
        }
}

KERNEL(regroup)
{
    const vk_regroup p = *(const vk_regroup *)row->params;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    int at = from / p.out_step * p.in_step, last = row->in_width - 1;
    for (int x = from, end = row->width; x < end; x += p.out_step, at += p.in_step)
        for (int i = 0, count = min_int(p.out_step, end - x); i < count; i++)
            out[x + i] = p.order[i] & 128 ? p.fill[i] : in[min_int(at + p.order[i], last)];
}

#define REORDER(size)                                                                              \
    KERNEL(reorder##size)                                                                          \
    {                                                                                              \
        const vk_reorder p = *(const vk_reorder *)row->params;                                     \
        const u8 *in = row->in[0];                                                                 \
        u8 *out = row->out[0];                                                                     \
        for (ptrdiff_t x = from, end = row->width; x < end; x++)                                   \
            for (int i = 0; i < 3; i++)                                                            \
                out[3 * x + i] = in[size * x + p.order[i]];                                        \
    }

REORDER(1)
REORDER(3)
REORDER(4)

/* params: the input that each of the 2x2 places of a mosaic takes. */
#define MOSAIC(type)                                                                               \
    KERNEL(mosaic_##type)                                                                          \
    {                                                                                              \
        const u8 *places = (const u8 *)row->params + 2 * (row->y & 1);                             \
        const type *even = row->in[places[0]], *odd = row->in[places[1]];                          \
        type *out = row->out[0];                                                                   \
        INDEPENDENT                                                                                \
        for (int x = from, end = row->width; x < end; x++) {                                       \
            type a = even[x], b = odd[x];                                                          \
            out[x] = x & 1 ? b : a;                                                                \
        }                                                                                          \
    }

MOSAIC(u8)
MOSAIC(u16)

/* params: a table with an entry for every input value. */
#define LOOKUP(in_type, out_type)                                                                  \
    KERNEL(lookup_##in_type##_##out_type)                                                          \
    {                                                                                              \
        const out_type *table = row->params;                                                       \
        const in_type *in = row->in[0];                                                            \
        out_type *out = row->out[0];                                                               \
        _Pragma("GCC unroll 8") for (int x = from, end = row->width; x < end; x++) out[x] =        \
            table[in[x]];                                                                          \
    }

LOOKUP(u8, u16)
LOOKUP(u8, u32)
LOOKUP(u16, u16)
