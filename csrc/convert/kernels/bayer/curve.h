/* Gamma on the way to 8 bits.
 *
 * A table takes a load for every sample, which costs more than all the rest of development. So the
 * interpolators hand on light as "octaves": words that are like floats, with the power of two in
 * the top 4 bits and the place within that octave in the other 12. In one octave a gamma curve is
 * nearly a parabola, and the parabolas of all 16 fit in byte shuffles. */

/* `light` has its white at 2 ** 16, and may be negative or beyond white. */
INLINE uint16_t octaves_of(float light)
{
    int32_t bits;
    memcpy(&bits, &light, sizeof bits);
    return (uint16_t)clamp_int((bits >> 11) - (127 << 12), 0, 65535);
}

/* Without the half that rounds: these samples have none, and the curve brings its own. */
#define WEIGHED(weights, colors)                                                                   \
    (((colors)[0] * (weights)[0] + (colors)[1] * (weights)[1]) + (colors)[2] * (weights)[2])

/* Where the plan does not mix, its matrix is the identity, which changes no bit. */
INLINE void octaves_portable(const vk_row *row, int from, int method, int kind)
{
    window in = window_of(row, method, kind);
    in.mixes = 1;
    run pairs;
    for (int x = from; x < row->width; x += 2 * RUN) {
        const int count = min_int(2 * RUN, row->width - x);
        if (in.site)
            filter_run(&in, x / 2, (count + 1) / 2, method, kind, 1, &pairs);
        else
            filter_run(&in, x / 2, (count + 1) / 2, method, kind, 0, &pairs);
        NOT_UNROLLED
        for (int k = 0; k < 6; k++)
            for (int i = 0; i < (count + 1) / 2; i++) {
                float (*floats)[RUN] = pairs.floats[k / 3];
                const float colors[3] = {floats[0][i], floats[1][i], floats[2][i]};
                pairs.words[k / 3][k % 3][i] = octaves_of(WEIGHED(in.matrix[k % 3], colors));
            }
        store_run(row, x, count, PLANAR16, in.swap, &pairs);
    }
}

INLINE u8 curved(const vk_bayer_curve *p, uint16_t word)
{
    const int octave = word >> 12, place = 2 * (word & 4095);
    const uint16_t slope = (uint16_t)((p->slope[octave] << 8) - mulhi(p->bend[octave] << 8, place));
    const int start = p->start[1][octave] << 8 | p->start[0][octave];
    return (u8)((start + mulhi(slope, 4 * place)) >> 8);
}

INLINE void curve_portable(const vk_row *row, int from, int target)
{
    const vk_bayer_curve p = *(const vk_bayer_curve *)row->params;
    if (target == RGB4)
        memset((u8 *)row->out[0] + 4 * from, 255, 4 * (size_t)(row->width - from));
    for (int c = 0; c < 3; c++) {
        const u16 *in = row->in[c];
        u8 *out = target == PLANAR8 ? row->out[c] : (u8 *)row->out[0] + c;
        for (ptrdiff_t x = from, end = row->width; x < end; x++)
            out[target * x] = curved(&p, in[x]);
    }
}

#ifdef VEC
/* VEC / 4 pairs. Packing does the clamping at both ends. */
INLINE void octaves_block(const window *in, u16 *const out[3], ptrdiff_t i, int method, int kind,
                          int site, int mixes)
{
    const int one = 127 + (kind == FIXED && !mixes ? FRACTION_BITS : 0);
    vecf floats[2][3];
    veci fixed[2][3];
    if (kind == FLOATS)
        filter_floats(method, kind, in, i, site, floats);
    else
        filter_fixeds(method, FLOATS, in, i, site, fixed);
    for (int k = 0; kind == FIXED && k < 6; k++)
        floats[k / 3][k % 3] = v_to_float((vec)fixed[k / 3][k % 3]);
    for (int c = 0; c < 3; c++) {
        vec bits[2];
        for (int s = 0; s < 2; s++) {
            vecf light = floats[s][c];
            if (mixes)
                light = WEIGHED(in->matrix[c], floats[s]);
            bits[s] = (vec)(((veci)light >> 11) - (one << 12));
        }
        v_store(out[c] + 2 * i, zipped(v_packus32(bits[0], bits[1])));
    }
}

INLINE int octaves_vector(const vk_row *row, int method, int kind)
{
    const window in = window_of(row, method, kind);
    u16 *const out[3] = {row->out[2 * in.swap], row->out[1], row->out[2 - 2 * in.swap]};
    const int count = row->width / 2;
    _Pragma("GCC unroll 4") for (int way = 0; way < 4; way++) if (way == 2 * !!in.mixes + in.site)
        FOR_BLOCKS (i, count, VEC / 4) octaves_block(&in, out, i, method, kind, way % 2, way / 2);
    return 2 * blocks_done(count, VEC / 4);
}

typedef struct {
    vec start[2], slope, bend;
} parabolas;

/* The shuffles put a table's entry in the high byte of each word, and zero in the low one. */
INLINE vec curved_words(const parabolas *p, vecw words)
{
    const vec octave = (vec)(words >> 4 | 0x00ff);
    const vecw place = (words + words) & 8191;
    const vec bend = v_mulhi16(v_shuffle8(p->bend, octave), (vec)place);
    const vec slope = v_sub16(v_shuffle8(p->slope, octave), bend);
    const vecw start =
        (vecw)v_shuffle8(p->start[1], octave) | (vecw)v_shuffle8(p->start[0], octave) >> 8;
    return (vec)((start + (vecw)v_mulhi16(slope, (vec)times_words(place, 4))) >> 8);
}

INLINE int curve_vector(const vk_row *row, int target)
{
    const vk_bayer_curve *p = row->params;
    const parabolas tables = {
        {v_table(p->start[0]), v_table(p->start[1])}, v_table(p->slope), v_table(p->bend)};
    const u16 *in[3] = {row->in[0], row->in[1], row->in[2]};
    const int is_planar = target == PLANAR8;
    const destination to = {{row->out[0], row->out[is_planar], row->out[2 * is_planar]},
                            row->streams};
    FOR_BLOCKS (x, row->width, VEC) {
        vec bytes[3];
        for (int c = 0; c < 3; c++) {
            vec words[2];
            v_load2(in[c] + x, words);
            bytes[c] = v_packus16(curved_words(&tables, (vecw)words[0]),
                                  curved_words(&tables, (vecw)words[1]));
            if (is_planar)
                v_store(to.rows[c] + x, bytes[c]);
        }
        if (target == RGB3)
            V_WRITE(bytes3, to.streams, to.rows[0] + 3 * x, 3 * VEC, bytes[0], bytes[1], bytes[2]);
        if (target == RGB4)
            V_WRITE(bytes4, to.streams, to.rows[0] + 4 * x, 4 * VEC, bytes[0], bytes[1], bytes[2],
                    v_set16(0xffff));
    }
    return blocks_done(row->width, VEC);
}
#endif

#define OCTAVES(name, method, kind, inputs)                                                        \
    KERNEL(bayer_##name##_octaves)                                                                 \
    {                                                                                              \
        octaves_portable(row, from, method, kind);                                                 \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(bayer_##name##_octaves) { return octaves_vector(row, method, kind); })
#define CURVE(to, target, outputs, name)                                                           \
    KERNEL(name##_##to)                                                                            \
    {                                                                                              \
        curve_portable(row, from, target);                                                         \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(name##_##to) { return curve_vector(row, target); })

TO_EITHER(OCTAVES)
SHALLOW_TARGETS(CURVE, bayer_curve)

/* For the curves that parabolas do not follow. params: the byte for each of the 65536 words. */
KERNEL(lookup_u16_u8)
{
    const u8 *table = row->params;
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    ptrdiff_t x = from, end = row->width;
    /* Loads are what limits this, so one fetches four words. */
    for (; x + 4 <= end; x += 4) {
        uint64_t words;
        memcpy(&words, in + x, sizeof words);
        for (ptrdiff_t i = 0; i < 4; i++)
            out[x + i] = table[words >> 16 * i & 0xffff];
    }
    for (; x < end; x++)
        out[x] = table[in[x]];
}
