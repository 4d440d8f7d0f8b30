/* The first stage: a row of the mosaic as a split row (see params.h). With its colours apart and
 * its borders mirrored, interpolation needs no shuffles and has no special cases. */

/* Mirroring about the outermost samples keeps each colour at its own sites. */
INLINE int mirrored(int x, int width)
{
    while (width > 1 && (x < 0 || x >= width))
        x = x < 0 ? -x : 2 * (width - 1) - x;
    return width > 1 ? x : 0;
}

INLINE const vk_bayer_levels *levels_of(const vk_row *row)
{
    return row->variables ? row->variables : &((const vk_bayer_split *)row->params)->levels;
}

INLINE void split_sample(void *half, int i, int sample, int size, int is_wide, int top,
                         const vk_bayer_levels *levels, int site)
{
    if (is_wide) {
        float value = (float)sample * levels->scale[site] + levels->bias[site];
        value = value > levels->low ? value : levels->low;
        ((f32 *)half)[i] = value < levels->high[site] ? value : levels->high[site];
    } else {
        ((u16 *)half)[i] = (uint16_t)(size == 1 ? 4 * sample : min_int(sample, top));
    }
}

INLINE int sample_at(const void *in, int x, int size)
{
    return size == 1 ? ((const u8 *)in)[x] : ((const u16 *)in)[x];
}

INLINE void split_portable(const vk_row *row, int from, int size, int is_wide)
{
    const vk_bayer_split *p = row->params;
    const vk_bayer_levels levels = *levels_of(row);
    const void *in = row->in[0];
    const int bytes = is_wide ? 4 : 2, margin = VK_BAYER_MARGIN / bytes, top = p->top;
    const int width = row->in_width, length = row->width / 2, cell = row->y % 2 * 2;
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *halves[2] = {even, even + length * bytes};
    INDEPENDENT
    for (int i = from / 2; i < width / 2; i++)
        for (int s = 0; s < 2; s++)
            split_sample(halves[s], i, sample_at(in, 2 * i + s, size), size, is_wide, top, &levels,
                         cell + s);
    const int spans[2][2] = {{-min_int(p->reach, margin), 0},
                             {width / 2, min_int((width + 1) / 2 + p->reach, length - margin)}};
    for (int side = 0; side < 2; side++)
        for (int x = 2 * spans[side][0]; x < 2 * spans[side][1]; x++) {
            int at = mirrored(x, width);
            split_sample(halves[x & 1], x >> 1, sample_at(in, at, size), size, is_wide, top,
                         &levels, cell + at % 2);
        }
}

#ifdef VEC
INLINE int split_narrow_vector(const vk_row *row, int size)
{
    const vec top = v_set16(((const vk_bayer_split *)row->params)->top);
    const vec order = LANE(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    const u8 *in = row->in[0];
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *odd = even + row->width / 2 * 2;
    FOR_BLOCKS (x, row->in_width & ~1, VEC) {
        v_prefetch(in + size * x, size * VEC);
        if (size == 1) {
            vec bytes = v_load(in + x);
            v_store(even + x, v_and(v_shl16(bytes, 2), v_set16(1020)));
            v_store(odd + x, v_and(v_shr16(bytes, 6), v_set16(1020)));
        } else {
            vec words[2];
            v_load2(in + 2 * x, words);
            vec a = v_shuffle8(words[0], order), b = v_shuffle8(words[1], order);
            v_store(even + x, v_minu16(v_lo64(a, b), top));
            v_store(odd + x, v_minu16(v_hi64(a, b), top));
        }
    }
    return blocks_done(row->in_width & ~1, VEC);
}

INLINE int split_wide_vector(const vk_row *row, int size)
{
    const vk_bayer_levels levels = *levels_of(row);
    const int cell = row->y % 2 * 2;
    const u8 *in = row->in[0];
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *halves[2] = {even, even + row->width / 2 * 4};
    FOR_BLOCKS (x, row->in_width & ~1, VEC / 2) {
        v_prefetch(in + size * x, VEC);
        vec words = size == 1 ? v_load_half(in + x) : v_load(in + 2 * x);
        vec samples[2] = {v_and(words, v_set32(0xffff)), v_shr32(words, 16)};
        for (int s = 0; s < 2; s++) {
            vecf value = v_to_float(samples[s]) * levels.scale[cell + s] + levels.bias[cell + s];
            value = v_minf(v_maxf(value, v_setf(levels.low)), v_setf(levels.high[cell + s]));
            v_storef((void *)(halves[s] + 2 * x), value);
        }
    }
    return blocks_done(row->in_width & ~1, VEC / 2);
}
#endif

#define SPLIT(type, lanes, is_wide)                                                                \
    KERNEL(bayer_split_##type##_##lanes)                                                           \
    {                                                                                              \
        split_portable(row, from, sizeof(type), is_wide);                                          \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(bayer_split_##type##_##lanes) {                                        \
        return split_##lanes##_vector(row, sizeof(type));                                          \
    })

SPLIT(u8, narrow, 0)
SPLIT(u16, narrow, 0)
SPLIT(u8, wide, 1)
SPLIT(u16, wide, 1)
