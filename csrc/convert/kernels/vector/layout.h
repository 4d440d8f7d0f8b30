/* Vector forms of portable/layout.h. A block is VEC pixels. */
#include "memory.h"

#define EVEN_THEN_ODD LANE(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15)

/* Shuffles 2 * VEC bytes lane by lane, and collects the first and the second halves of the lanes.
 */
INLINE void load_halves(const void *from, vec order, vec out[2])
{
    vec in[2];
    v_prefetch(from, 2 * VEC);
    v_load2(from, in);
    vec a = v_shuffle8(in[0], order), b = v_shuffle8(in[1], order);
    out[0] = v_lo64(a, b), out[1] = v_hi64(a, b);
}

/* The shuffle that turns 8 pixels of packed 4:2:2 into 8 of luma and 4 chroma pairs, or back. */
INLINE vec order422(vk_order422 order, int is_packing)
{
    if (!is_packing) {
        vec places = v_shuffle8(v_set32((int)*(const u32 *)order.at),
                                LANE(0, 1, 0, 1, 0, 1, 0, 1, 2, 3, 2, 3, 2, 3, 2, 3));
        return v_add16(places, LANE(0, 0, 4, 4, 8, 8, 12, 12, 0, 0, 4, 4, 8, 8, 12, 12));
    }
    uint32_t group = 1u << 8 * order.at[1] | 8u << 8 * order.at[2] | 9u << 8 * order.at[3];
    return v_add16(v_set32((int)group), LANE(0, 0, 0, 0, 2, 2, 2, 2, 4, 4, 4, 4, 6, 6, 6, 6));
}

INLINE void store422(void *to, vec order, vec luma, vec chroma)
{
    v_prefetch_output(to, 2 * VEC);
    v_store2(to, v_shuffle8(v_lo64(luma, chroma), order), v_shuffle8(v_hi64(luma, chroma), order));
}

INLINE void load_channels(const u8 *from, int count, vec out[4])
{
    v_prefetch(from, count * VEC);
    if (count == 2)
        v_load_bytes2(from, out);
    else if (count == 3)
        v_load_bytes3(from, out);
    else
        v_load_bytes4(from, out);
}

INLINE void load_word_channels(const void *from, int count, vec out[4])
{
    v_prefetch(from, count * VEC);
    if (count == 2)
        v_load_words2(from, out);
    else if (count == 3)
        v_load_words3(from, out);
    else
        v_load_words4(from, out);
}

typedef struct {
    vec half[2];
} even_odd;

/* Bytes become the top halves of words. */
INLINE even_odd raised(vec bytes)
{
    return (even_odd){{v_shl16(bytes, 8), v_and(bytes, v_set16(0xff00))}};
}

/* VEC words of a row, from word x on. */
INLINE even_odd load_words(ptrdiff_t x, const void *row)
{
    vec halves[4];
    load_word_channels((const u16 *)row + x, 2, halves);
    return (even_odd){{halves[0], halves[1]}};
}

INLINE void store_channels(u8 *to, int count, const vec in[4], int streams)
{
    if (count == 2) {
        v_prefetch_output(to, 2 * VEC);
        v_store2(to, v_lo8(in[0], in[1]), v_hi8(in[0], in[1]));
    } else if (count == 3) {
        V_WRITE(bytes3, streams, to, 3 * VEC, in[0], in[1], in[2]);
    } else {
        V_WRITE(bytes4, streams, to, 4 * VEC, in[0], in[1], in[2], in[3]);
    }
}

INLINE vec load_ahead(const void *from)
{
    v_prefetch(from, VEC);
    return v_load(from);
}

INLINE void store_ahead(void *to, vec value)
{
    v_prefetch_output(to, VEC);
    v_store(to, value);
}

#define VECTOR_SPLIT_AND_JOIN(count)                                                               \
    VECTOR_KERNEL(split##count##_u8)                                                               \
    {                                                                                              \
        const u8 *in = row->in[0];                                                                 \
        u8 *out[count];                                                                            \
        memcpy(out, row->out, sizeof out);                                                         \
        FOR_BLOCKS (x, row->width, VEC) {                                                          \
            vec channels[4];                                                                       \
            load_channels(in + count * x, count, channels);                                        \
            for (int i = 0; i < count; i++)                                                        \
                v_store(out[i] + x, channels[i]);                                                  \
        }                                                                                          \
        return blocks_done(row->width, VEC);                                                       \
    }                                                                                              \
    VECTOR_KERNEL(join##count##_u8)                                                                \
    {                                                                                              \
        const u8 *in[count];                                                                       \
        u8 *out = row->out[0];                                                                     \
        const int streams = row->streams;                                                          \
        memcpy(in, row->in, sizeof in);                                                            \
        FOR_BLOCKS (x, row->width, VEC) {                                                          \
            vec channels[4];                                                                       \
            for (int i = 0; i < count; i++)                                                        \
                channels[i] = v_load(in[i] + x);                                                   \
            store_channels(out + count * x, count, channels, streams);                             \
        }                                                                                          \
        return blocks_done(row->width, VEC);                                                       \
    }

VECTOR_SPLIT_AND_JOIN(2)
VECTOR_SPLIT_AND_JOIN(3)
VECTOR_SPLIT_AND_JOIN(4)

#define VECTOR_SPLIT_WORDS(count)                                                                  \
    VECTOR_KERNEL(split##count##_u16)                                                              \
    {                                                                                              \
        const u16 *in = row->in[0];                                                                \
        u16 *out[count];                                                                           \
        memcpy(out, row->out, sizeof out);                                                         \
        FOR_BLOCKS (x, row->width, VEC / 2) {                                                      \
            vec channels[4];                                                                       \
            load_word_channels(in + count * x, count, channels);                                   \
            for (int i = 0; i < count; i++)                                                        \
                v_store(out[i] + x, channels[i]);                                                  \
        }                                                                                          \
        return blocks_done(row->width, VEC / 2);                                                   \
    }

VECTOR_SPLIT_WORDS(2)
VECTOR_SPLIT_WORDS(3)

VECTOR_KERNEL(join2_u16)
{
    const u16 *a = row->in[0], *b = row->in[1];
    u16 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC / 2) {
        vec first = v_load(a + x), second = v_load(b + x);
        v_store2(out + 2 * x, v_lo16(first, second), v_hi16(first, second));
    }
    return blocks_done(row->width, VEC / 2);
}

VECTOR_KERNEL(join3_u16)
{
    const u16 *a = row->in[0], *b = row->in[1], *c = row->in[2];
    u16 *out = row->out[0];
    const int streams = row->streams;
    FOR_BLOCKS (x, row->width, VEC / 2)
        V_WRITE(words3, streams, out + 3 * x, 3 * VEC, v_load(a + x), v_load(b + x), v_load(c + x));
    return blocks_done(row->width, VEC / 2);
}

VECTOR_KERNEL(split422)
{
    const vec order = order422(*(const vk_order422 *)row->params, 0);
    const u8 *in = row->in[0];
    u8 *luma = row->out[0], *chroma = row->out[1];
    FOR_BLOCKS (x, row->width & ~1, VEC) {
        vec halves[2];
        load_halves(in + 2 * x, order, halves);
        v_store(luma + x, halves[0]);
        v_store(chroma + x, halves[1]);
    }
    return blocks_done(row->width & ~1, VEC);
}

/* `luma` is the place of luma in each pair of bytes if chroma keeps its order, and otherwise -1. */
INLINE int packed_to_420_in(const vk_row *row, int chroma_planes, int luma)
{
    const vec order = order422(*(const vk_order422 *)row->params, 0);
    const u8 *in[2] = {row->in[0], row->in[1]};
    u8 *out[4] = {row->out[0], row->out[1], row->out[2], row->out[1 + chroma_planes]};
    FOR_BLOCKS (x, row->width & ~1, VEC) {
        vec halves[2][2];
        v_prefetch(in_next_pair(in[0], in[1], 4 * x), 4 * VEC);
        v_prefetch_output(in_next_pair(out[0], out[1], 2 * x), 2 * VEC);
        for (int r = 0; r < 2; r++) {
            if (luma < 0)
                load_halves(in[r] + 2 * x, order, halves[r]);
            else
                v_load_bytes2(in[r] + 2 * x, halves[r]);
            v_store(out[r] + x, halves[r][luma == 1]);
        }
        vec pairs = v_avg8(halves[0][luma != 1], halves[1][luma != 1]);
        if (chroma_planes == 1) {
            store_ahead(out[2] + x, pairs);
        } else {
            v_prefetch_output(out[2] + (x >> 1), VEC / 2);
            v_prefetch_output(out[3] + (x >> 1), VEC / 2);
            v_store_apart(out[2] + (x >> 1), out[3] + (x >> 1), pairs);
        }
    }
    return blocks_done(row->width & ~1, VEC);
}

INLINE int packed_to_420_vector(const vk_row *row, int chroma_planes)
{
    return !memcmp(row->params, "\0\2\1\3", 4)   ? packed_to_420_in(row, chroma_planes, 0)
           : !memcmp(row->params, "\1\3\0\2", 4) ? packed_to_420_in(row, chroma_planes, 1)
                                                 : packed_to_420_in(row, chroma_planes, -1);
}

VECTOR_KERNEL(packed_to_nv12)
{
    return packed_to_420_vector(row, 1);
}

VECTOR_KERNEL(packed_to_i420)
{
    return packed_to_420_vector(row, 2);
}

VECTOR_KERNEL(join422)
{
    const vec order = order422(*(const vk_order422 *)row->params, 1);
    const u8 *luma = row->in[0], *chroma = row->in[1];
    u8 *out = row->out[0];
    FOR_BLOCKS (x, row->width & ~1, VEC)
        store422(out + 2 * x, order, load_ahead(luma + x), load_ahead(chroma + x));
    return blocks_done(row->width & ~1, VEC);
}

/* How many steps of a row leave room for a whole lane. */
INLINE int whole_lanes(int bytes, int step)
{
    return bytes < 16 ? 0 : (bytes - 16) / step + 1;
}

/* Each lane does one step. What it stores past the step is covered by the next. */
VECTOR_KERNEL(regroup)
{
    const vk_regroup p = *(const vk_regroup *)row->params;
    const vec order = v_table(p.order), fill = v_table(p.fill);
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    int steps = min_int(whole_lanes(row->in_width, p.in_step), whole_lanes(row->width, p.out_step));
    FOR_BLOCKS (i, steps, VEC / 16) {
        const u8 *from = in + i * p.in_step;
        u8 *to = out + i * p.out_step;
        v_prefetch(from, VEC);
        v_prefetch_output(to, VEC);
        vec value = p.in_step == 16 ? v_load(from) : v_load_spaced(from, p.in_step);
        value = v_or(v_shuffle8(value, order), fill);
        if (p.out_step == 16)
            v_store(to, value);
        else
            v_store_spaced(to, p.out_step, value);
    }
    return blocks_done(steps, VEC / 16) * p.out_step;
}

/* The pixels of `size` bytes that have a byte in that lane. */
INLINE int first_pixel(int lane, int size)
{
    return 16 * lane / size;
}

INLINE int last_pixel(int lane, int size)
{
    return (16 * lane + 15) / size;
}

/* Sixteen pixels are `size` lanes, and become three. Each takes from those that it overlaps. */
INLINE int reorder_vector(const vk_row *row, int size)
{
    const vk_reorder p = *(const vk_reorder *)row->params;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    const int streams = row->streams;
    FOR_BLOCKS (x, row->width, VEC) {
        v_prefetch(in + size * x, size * VEC);
#if VEC == 64
        (void)streams;
        v_prefetch_output(out + 3 * x, 3 * VEC);
        reorder_pixels(out + 3 * x, in + size * x, size, v_table(p.picks[0][0]));
#else
        vec old[4], new[3] = {v_zero(), v_zero(), v_zero()};
        if (size == 1)
            old[0] = v_load(in + x);
        else if (size == 3)
            v_load3(in + 3 * x, old);
        else
            v_load4(in + 4 * x, old);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < size; j++)
                if (first_pixel(i, 3) <= last_pixel(j, size) &&
                    first_pixel(j, size) <= last_pixel(i, 3))
                    new[i] = v_or(new[i], v_shuffle8(old[j], v_table(p.picks[i][j])));
        V_WRITE(lanes3, streams, out + 3 * x, 3 * VEC, new[0], new[1], new[2]);
#endif
    }
    return blocks_done(row->width, VEC);
}

VECTOR_KERNEL(reorder1)
{
    return reorder_vector(row, 1);
}

VECTOR_KERNEL(reorder3)
{
    return reorder_vector(row, 3);
}

VECTOR_KERNEL(reorder4)
{
    return reorder_vector(row, 4);
}
