/* The first stage: a row of the mosaic as a split row (see params.h). With its colours apart and
 * its borders mirrored, interpolation needs no shuffles and has no special cases. */

/* What a split row holds. The first three kinds take 16 bits each, and the wide ones 32. */
enum {
    BYTES,    /* samples of 8 bits, as they are */
    QUARTERS, /* deeper ones on their way to 8 bits, in quarters of a level, rounded down */
    WORDS,    /* deeper ones, scaled to 16 bits */
    FLOATS,   /* any, in the output's levels and with the half that rounds */
    FIXED     /* the same as integers with FRACTION_BITS, which add faster */
};

enum { FRACTION_BITS = 8 };
typedef int32_t i32 __attribute__((aligned(1), may_alias));

INLINE int is_wide(int kind)
{
    return kind >= FLOATS;
}

/* Mirroring about the outermost samples keeps each colour at its own sites. */
INLINE int mirrored(int x, int width)
{
    while (width > 1 && (x < 0 || x >= width))
        x = x < 0 ? -x : 2 * (width - 1) - x;
    return width > 1 ? x : 0;
}

INLINE vk_bayer_split split_params(const vk_row *row, int kind)
{
    vk_bayer_split p = *(const vk_bayer_split *)row->params;
    if (is_wide(kind) && row->variables)
        p.levels = *(const vk_bayer_levels *)row->variables;
    if (kind == FIXED) {
        const float unit = 1 << FRACTION_BITS;
        p.levels.low *= unit;
        for (int i = 0; i < 4; i++)
            p.levels.scale[i] *= unit, p.levels.bias[i] *= unit, p.levels.high[i] *= unit;
    }
    return p;
}

/* Puts sample x of a row at place i of a half. */
INLINE void split_sample(void *half, int i, const void *in, int x, int size, int kind,
                         const vk_bayer_split *p, int site)
{
    const int sample = size == 1 ? ((const u8 *)in)[x] : ((const u16 *)in)[x];
    if (is_wide(kind)) {
        float value = (float)sample * p->levels.scale[site] + p->levels.bias[site];
        value = value > p->levels.low ? value : p->levels.low;
        value = value < p->levels.high[site] ? value : p->levels.high[site];
        if (kind == FIXED)
            ((i32 *)half)[i] = (int32_t)value;
        else
            ((f32 *)half)[i] = value;
    } else {
        const int s = min_int(sample, p->top);
        ((u16 *)half)[i] = (uint16_t)(kind == BYTES      ? sample
                                      : kind == QUARTERS ? mulhi(s, p->fraction) >> p->whole
                                                         : s * p->whole + mulhrs(s, p->fraction));
    }
}

INLINE void split_portable(const vk_row *row, int from, int size, int kind)
{
    const vk_bayer_split p = split_params(row, kind);
    const void *in = row->in[0];
    const int bytes = is_wide(kind) ? 4 : 2, margin = VK_BAYER_MARGIN / bytes;
    const int width = row->in_width, length = row->width / 2, cell = row->y % 2 * 2;
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *halves[2] = {even, even + length * bytes};
    INDEPENDENT
    for (int i = from / 2; i < width / 2; i++)
        for (int s = 0; s < 2; s++)
            split_sample(halves[s], i, in, 2 * i + s, size, kind, &p, cell + s);
    const int spans[2][2] = {{-min_int(p.reach, margin), 0},
                             {width / 2, min_int((width + 1) / 2 + p.reach, length - margin)}};
    for (int side = 0; side < 2; side++)
        for (int i = spans[side][0]; i < spans[side][1]; i++)
            for (int s = 0; s < 2; s++)
                split_sample(halves[s], i, in, mirrored(2 * i + s, width), size, kind, &p,
                             cell + s);
}

#ifdef VEC
INLINE vec scaled_words(vec words, int kind, const vk_bayer_split *p)
{
    words = v_minu16(words, v_set16(p->top));
    if (kind == QUARTERS)
        return v_shr16_by(v_mulhi16(words, v_set16(p->fraction)), p->whole);
    return v_add16(v_mullo16(words, v_set16(p->whole)), v_mulhrs16(words, v_set16(p->fraction)));
}

INLINE int split_words(const vk_row *row, int size, int kind)
{
    const vk_bayer_split p = split_params(row, kind);
    const vec order = LANE(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    const u8 *in = row->in[0];
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *odd = even + row->width / 2 * 2;
    FOR_BLOCKS (x, row->in_width & ~1, VEC) {
        v_prefetch(in + size * x, size * VEC);
        if (kind == BYTES) {
            vecw pairs = (vecw)v_load(in + x);
            v_store(even + x, (vec)(pairs & 255));
            v_store(odd + x, (vec)(pairs >> 8));
        } else {
            vec words[2];
            v_load2(in + 2 * x, words);
            vec a = v_shuffle8(words[0], order), b = v_shuffle8(words[1], order);
            v_store(even + x, scaled_words(v_lo64(a, b), kind, &p));
            v_store(odd + x, scaled_words(v_hi64(a, b), kind, &p));
        }
    }
    return blocks_done(row->in_width & ~1, VEC);
}

INLINE int split_wide(const vk_row *row, int size, int kind)
{
    const vk_bayer_levels levels = split_params(row, kind).levels;
    const int cell = row->y % 2 * 2;
    const u8 *in = row->in[0];
    u8 *even = (u8 *)row->out[0] + VK_BAYER_MARGIN, *halves[2] = {even, even + row->width / 2 * 4};
    const vecf scale[2] = {v_setf(levels.scale[cell]), v_setf(levels.scale[cell + 1])};
    const vecf bias[2] = {v_setf(levels.bias[cell]), v_setf(levels.bias[cell + 1])};
    const vecf high[2] = {v_setf(levels.high[cell]), v_setf(levels.high[cell + 1])};
    FOR_BLOCKS (x, row->in_width & ~1, VEC / 2) {
        v_prefetch(in + size * x, VEC);
        vecd pairs = (vecd)(size == 1 ? v_load_half(in + x) : v_load(in + 2 * x));
        vec samples[2] = {(vec)(pairs & 0xffff), (vec)(pairs >> 16)};
        for (int s = 0; s < 2; s++) {
            vecf value = v_to_float(samples[s]) * scale[s] + bias[s];
            value = v_minf(larger_floats(value, v_setf(levels.low)), high[s]);
            v_store(halves[s] + 2 * x, kind == FIXED ? v_truncate(value) : (vec)value);
        }
    }
    return blocks_done(row->in_width & ~1, VEC / 2);
}
#endif

#define SPLIT(type, name, kind)                                                                    \
    KERNEL(bayer_split_##type##_##name)                                                            \
    {                                                                                              \
        split_portable(row, from, sizeof(type), kind);                                             \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(bayer_split_##type##_##name) {                                         \
        return is_wide(kind) ? split_wide(row, sizeof(type), kind)                                 \
                             : split_words(row, sizeof(type), kind);                               \
    })

SPLIT(u8, bytes, BYTES)
SPLIT(u16, quarters, QUARTERS)
SPLIT(u16, words, WORDS)
SPLIT(u8, floats, FLOATS)
SPLIT(u16, floats, FLOATS)
SPLIT(u8, fixed, FIXED)
SPLIT(u16, fixed, FIXED)
