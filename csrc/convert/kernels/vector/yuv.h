/* Vector forms of portable/yuv.h. A block is VEC pixels, held as two vectors of words: the even
 * pixels and the odd ones. Subsampled chroma then lines up with both, and is multiplied once. I416
 * has none, so its words stay in the order that packing expects. */

/* YUYV whose luma is the first or the second byte of every pair. NEON splits those as it loads. */
enum { LUMA_FIRST = LUMA + 1, LUMA_SECOND };

/* Samples at the top of their words, less 32768. */
typedef struct {
    even_odd luma, a, b;
} yuv_block;

INLINE vec signed_bytes(vec bytes)
{
    return v_xor(bytes, v_set16(0x8080));
}

INLINE vec signed_words(vec words)
{
    return v_xor(words, v_set16(0x8000));
}

INLINE vec signed_sample(vec words, int source, int mask)
{
    if (source == I010)
        words = v_mullo16(v_minu16(words, v_set16(top_of(mask))), v_set16(step_of(mask)));
    return signed_words(source == P010 ? v_and(words, v_set16(mask)) : words);
}

INLINE even_odd load_samples(ptrdiff_t x, const u8 *row, int source, int mask)
{
    even_odd words;
    if (source == I416)
        v_load2(row + 2 * x, words.half);
    else
        words = load_words(x, row);
    for (int i = 0; i < 2; i++)
        words.half[i] = signed_sample(words.half[i], source, mask);
    return words;
}

INLINE even_odd both(vec value)
{
    return (even_odd){{value, value}};
}

/* The shuffle that makes byte `index` of each word its top half, and clears the rest. */
INLINE vec raise_byte(int index)
{
    return v_add16(LANE(-128, 0, -128, 2, -128, 4, -128, 6, -128, 8, -128, 10, -128, 12, -128, 14),
                   v_set16(index << 8));
}

INLINE yuv_block load_yuv(ptrdiff_t x, const u8 *const *in, int source, const vk_yuv_to_rgb *p)
{
    const vec pick_a = raise_byte(p->order.at[2]), pick_b = raise_byte(p->order.at[3]);
    even_odd luma, a, b;
    if (source == YUYV) {
        vec halves[2];
        load_halves(in[0] + 2 * x, order422(p->order, 0), halves);
        even_odd chroma = raised(signed_bytes(halves[1]));
        luma = raised(signed_bytes(halves[0])), a = both(chroma.half[0]), b = both(chroma.half[1]);
    } else if (source == LUMA_FIRST || source == LUMA_SECOND) {
        vec bytes[4];
        load_channels(in[0] + 2 * x, 2, bytes);
        const vec pairs = signed_bytes(bytes[source == LUMA_FIRST]);
        luma = raised(signed_bytes(bytes[source == LUMA_SECOND]));
        a = both(v_shuffle8(pairs, raise_byte(p->order.at[2] / 2)));
        b = both(v_shuffle8(pairs, raise_byte(p->order.at[3] / 2)));
    } else if (source == P010) {
        even_odd chroma = load_samples(x, in[1], source, p->mask);
        luma = load_samples(x, in[0], source, p->mask);
        a = both(p->order.at[2] ? chroma.half[1] : chroma.half[0]);
        b = both(p->order.at[2] ? chroma.half[0] : chroma.half[1]);
    } else if (source == I010) {
        luma = load_samples(x, in[0], source, p->mask);
        a = both(signed_sample(load_ahead(in[1] + x), source, p->mask));
        b = both(signed_sample(load_ahead(in[2] + x), source, p->mask));
    } else if (source == THIRDS) {
        vec words[4], pairs[4];
        load_word_channels(in[0] + 3 * x, 3, words);
        load_word_channels(in[1] + 3 * x, 3, pairs);
        for (int i = 0; i < 2; i++) {
            luma.half[i] = signed_words(raised(words[2 * i]).half[1 - i]);
            a.half[i] = v_shuffle8(signed_bytes(pairs[2 * i]), pick_a);
            b.half[i] = v_shuffle8(signed_bytes(pairs[2 * i]), pick_b);
        }
    } else {
        luma = source == I416 ? load_samples(x, in[0], source, 0)
                              : raised(signed_bytes(load_ahead(in[0] + x)));
        if (source == NV12) {
            vec pairs = signed_bytes(load_ahead(in[1] + x));
            a = both(v_shuffle8(pairs, pick_a)), b = both(v_shuffle8(pairs, pick_b));
        } else if (source == I420) {
            for (int i = 1; i < 3; i++) {
                v_prefetch(in[i] + (x >> 1), VEC / 2);
                *(i == 1 ? &a : &b) = both(signed_words(v_load_half_raised(in[i] + (x >> 1))));
            }
        } else if (source == I444) {
            a = raised(signed_bytes(load_ahead(in[1] + x)));
            b = raised(signed_bytes(load_ahead(in[2] + x)));
        } else {
            a = load_samples(x, in[1], source, 0), b = load_samples(x, in[2], source, 0);
        }
    }
    return (yuv_block){luma, a, b};
}

/* What the luma of one or two rows, and the chroma that they share, add to each channel. */
typedef struct {
    vec luma[2][2], chroma[2][3];
} yuv_terms;

INLINE even_odd blend(even_odd upper, even_odd lower, const int16_t shares[2])
{
    for (int i = 0; i < 2; i++)
        upper.half[i] = v_add16(v_mulhrs16(upper.half[i], v_set16(shares[0])),
                                v_mulhrs16(lower.half[i], v_set16(shares[1])));
    return upper;
}

/* The bias goes with whichever has fewer vectors to add it to. */
INLINE yuv_terms multiplied(yuv_block yuv, even_odd lower, const vk_yuv_to_rgb *p, int rows)
{
    const vec luma_bias = v_set16(rows == 1 ? p->bias : 0);
    const vec chroma_bias = v_set16(rows == 1 ? 0 : p->bias);
    yuv_terms terms;
    for (int i = 0; i < 2; i++) {
        const vec a = yuv.a.half[i], b = yuv.b.half[i];
        terms.luma[0][i] = v_add16(v_mulhrs16(yuv.luma.half[i], v_set16(p->luma)), luma_bias);
        terms.luma[1][i] = v_mulhrs16(lower.half[i], v_set16(p->luma));
        terms.chroma[i][0] = v_add16(v_mulhrs16(a, v_set16(p->first_a)), chroma_bias);
        terms.chroma[i][1] = v_add16(v_add16(v_mulhrs16(a, v_set16(p->green_a)), chroma_bias),
                                     v_mulhrs16(b, v_set16(p->green_b)));
        terms.chroma[i][2] = v_add16(v_mulhrs16(b, v_set16(p->third_b)), chroma_bias);
    }
    return terms;
}

/* With two `rows`, the second's luma follows the planes of the first. */
INLINE yuv_terms load_terms(ptrdiff_t x, const u8 *const *in, int source, const vk_yuv_to_rgb *p,
                            int rows)
{
    const yuv_block yuv = load_yuv(x, in, source, p);
    const u8 *lower = in[has_three_planes(source) ? 3 : 2];
    return multiplied(yuv, rows == 2 ? raised(signed_bytes(load_ahead(lower + x))) : yuv.luma, p,
                      rows);
}

INLINE void write_rgb(u8 *const *out, ptrdiff_t x, yuv_terms terms, int r, int source, int target,
                      int streams)
{
    const int shares_chroma = source == NV12 || source == I420;
    vec levels[2][3], channels[4];
    for (int i = 0; i < 2; i++)
        for (int c = 0; c < 3; c++)
            levels[i][c] = v_adds16(terms.luma[r][i], terms.chroma[shares_chroma ? 0 : i][c]);
    if (target == RGB3 && source != I416) {
        v_write_levels3(out[r] + 3 * x, streams, levels[0], levels[1]);
        return;
    }
    for (int c = 0; c < 3; c++) {
        channels[c] = source == I416 ? v_levels(levels[0][c], levels[1][c])
                                     : v_levels_even_odd(levels[0][c], levels[1][c]);
        if (target == PLANAR)
            v_store(out[c] + x, channels[c]);
    }
    channels[3] = v_set16(0xffff);
    if (target != PLANAR)
        store_channels(out[r] + target * x, target, channels, streams);
}

/* `rows` is 2 for two rows of luma that share their chroma. Each source is loaded as far ahead as
 * the registers allow. */
INLINE int convert_rows(const vk_row *row, int source, int target, int rows, int streams)
{
    const vk_yuv_to_rgb p = *(const vk_yuv_to_rgb *)row->params;
    const int width = row->width & ~1;
    const u8 *in[4];
    u8 *out[3];
    memcpy(in, row->in, sizeof in);
    memcpy(out, row->out, sizeof out);
    if (source == NV12 || source == I420) {
        FOR_LOADED_BLOCKS (x, width, VEC, terms, load_terms, in, source, &p, rows) {
            if (rows == 2)
                v_prefetch(in_next_pair(in[0], in[source == NV12 ? 2 : 3], 2 * x), 2 * VEC);
            if (rows == 2 && !streams)
                v_prefetch_output(in_next_pair(out[0], out[1], 2 * target * x), 2 * target * VEC);
            for (int r = 0; r < rows; r++)
                write_rgb(out, x, terms, r, source, target,
                          rows == 2 && !streams ? PREFETCHED : streams);
        }
    } else if (source == THIRDS2) {
        const int16_t shares[2] = {p.shares[2 * row->y], p.shares[2 * row->y + 1]};
        FOR_BLOCKS (x, width, VEC) {
            const yuv_block upper = load_yuv(x, in, THIRDS, &p),
                            lower = load_yuv(x, in + 2, THIRDS, &p);
            const yuv_block yuv = {blend(upper.luma, lower.luma, shares),
                                   blend(upper.a, lower.a, shares),
                                   blend(upper.b, lower.b, shares)};
            write_rgb(out, x, multiplied(yuv, yuv.luma, &p, 1), 0, source, target, streams);
        }
    } else {
        FOR_LOADED_BLOCKS (x, width, VEC, yuv, load_yuv, in, source, &p)
            write_rgb(out, x, multiplied(yuv, yuv.luma, &p, 1), 0, source, target, streams);
    }
    return blocks_done(width, VEC);
}

/* A loop that cannot stream is a good deal faster for not having to ask. */
INLINE int yuv_to_rgb_vector(const vk_row *row, int source, int target)
{
    const uint8_t *at = ((const vk_yuv_to_rgb *)row->params)->order.at;
    if (VEC == 16 && source == YUYV && at[1] == at[0] + 2)
        return at[0] ? convert_rows(row, LUMA_SECOND, target, 1, 0)
                     : convert_rows(row, LUMA_FIRST, target, 1, 0);
    return target != PLANAR && row->streams && v_can_stream(NULL)
               ? convert_rows(row, source, target, 1, 1)
               : convert_rows(row, source, target, 1, 0);
}

INLINE int yuv420_to_rgb_vector(const vk_row *row, int source, int target)
{
    return row->streams && v_can_stream(NULL) ? convert_rows(row, source, target, 2, 1)
                                              : convert_rows(row, source, target, 2, 0);
}

typedef struct {
    v_rgb rows[2];
} rgb_block;

INLINE rgb_block load_rgb(ptrdiff_t x, const u8 *const *in, int source, int rows)
{
    rgb_block rgb = {0};
    for (int r = 0; r < rows; r++) {
        for (int c = 0; c < 3 && source == PLANAR; c++)
            rgb.rows[r].parts[c] = v_load(in[3 * r + c] + x);
        if (source != PLANAR)
            rgb.rows[r] = v_load_rgb(in[r] + source * x, source);
    }
    return rgb;
}

INLINE int rgb_to_yuv_vector(const vk_row *row, int source, int target)
{
    const vk_rgb_to_yuv p = *(const vk_rgb_to_yuv *)row->params;
    const int rows = target == NV12 || target == I420 ? 2 : 1;
    const vec order = target == YUYV ? order422(p.order, 1) : v_zero();
    const u8 *in[6];
    u8 *out[4];
    memcpy(in, row->in, sizeof in);
    memcpy(out, row->out, sizeof out);
    FOR_LOADED_BLOCKS (x, row->width & ~1, VEC, rgb, load_rgb, in, source, rows) {
        vec luma, differences[2], chroma[2];
        if (rows == 2 && source != PLANAR)
            v_prefetch(in_next_pair(in[0], in[1], 2 * source * x), 2 * source * VEC);
        for (int r = 0; r < rows; r++) {
            luma = v_weigh_rgb(rgb.rows[r], source, p.luma, p.bias);
            if (target != YUYV)
                store_ahead(out[r] + x, luma);
        }
        v_mean_differences(rgb.rows, source, rows, differences);
        for (int c = 0; c < 2; c++) {
            chroma[c] = v_set16(128 * 64 + 32);
            for (int i = 0; i < 2; i++)
                chroma[c] = v_add16(chroma[c], v_mulhrs16(differences[i], v_set16(p.chroma[c][i])));
        }
        if (target == YUYV) {
            store422(out[0] + 2 * x, order, luma, v_levels_even_odd(chroma[0], chroma[1]));
        } else if (target == NV12) {
            store_ahead(out[2] + x, v_levels_even_odd(chroma[0], chroma[1]));
        } else if (target == I420) {
            v_prefetch_output(out[2] + (x >> 1), VEC / 2);
            v_prefetch_output(out[3] + (x >> 1), VEC / 2);
            v_store_levels_apart(out[2] + (x >> 1), out[3] + (x >> 1), chroma[0], chroma[1]);
        }
    }
    return blocks_done(row->width & ~1, VEC);
}

#define VECTOR_YUV(function, name, source, target, inputs, outputs)                                \
    VECTOR_KERNEL(name)                                                                            \
    {                                                                                              \
        return function##_vector(row, source, target);                                             \
    }
YUV_KERNELS(VECTOR_YUV)
