/* Vector forms of portable/yuv.h. A block is VEC pixels, held as two vectors of words: the even
 * pixels and the odd ones. Subsampled chroma then lines up with both, and is multiplied once. */

/* Bytes become the top halves of words. */
INLINE even_odd raised(vec bytes)
{
    return (even_odd){{v_shl16(bytes, 8), v_and(bytes, v_set16(0xff00))}};
}

INLINE vec raised_words(vec words, int mask)
{
    return v_mullo16(v_minu16(words, v_set16(top_of(mask))), v_set16(step_of(mask)));
}

INLINE even_odd both(vec value)
{
    return (even_odd){{value, value}};
}

INLINE vec load_chroma_half(const u8 *from)
{
    v_prefetch(from, VEC / 2);
    return v_shl16(v_load_half(from), 8);
}

/* The shuffle that makes byte `index` of each word its top half, and clears the rest. */
INLINE vec raise_byte(int index)
{
    return v_add16(LANE(-128, 0, -128, 2, -128, 4, -128, 6, -128, 8, -128, 10, -128, 12, -128, 14),
                   v_set16(index << 8));
}

/* What signed chroma adds to each channel. */
INLINE void chroma_terms(vec a, vec b, const vk_yuv_to_rgb *p, vec terms[3])
{
    terms[0] = v_mulhrs16(a, v_set16(p->first_a));
    terms[1] = v_add16(v_mulhrs16(a, v_set16(p->green_a)), v_mulhrs16(b, v_set16(p->green_b)));
    terms[2] = v_mulhrs16(b, v_set16(p->third_b));
}

/* Samples at the top of their words. */
typedef struct {
    even_odd luma, a, b;
} yuv_block;

INLINE yuv_block load_yuv(ptrdiff_t x, const u8 *const in[3], int source, const vk_yuv_to_rgb *p)
{
    const vec pick_a = raise_byte(p->order.at[2]), pick_b = raise_byte(p->order.at[3]);
    even_odd luma, a, b;
    if (source == YUYV) {
        vec halves[2];
        load_halves(in[0] + 2 * x, order422(p->order, 0), halves);
        even_odd chroma = raised(halves[1]);
        luma = raised(halves[0]), a = both(chroma.half[0]), b = both(chroma.half[1]);
    } else if (source == P010) {
        even_odd chroma = load_words(x, in[1]);
        luma = load_words(x, in[0]);
        for (int i = 0; i < 2; i++)
            luma.half[i] = v_and(luma.half[i], v_set16(p->mask));
        a = both(v_and(p->order.at[2] ? chroma.half[1] : chroma.half[0], v_set16(p->mask)));
        b = both(v_and(p->order.at[2] ? chroma.half[0] : chroma.half[1], v_set16(p->mask)));
    } else if (source == I010) {
        luma = load_words(x, in[0]);
        for (int i = 0; i < 2; i++)
            luma.half[i] = raised_words(luma.half[i], p->mask);
        a = both(raised_words(load_ahead(in[1] + x), p->mask));
        b = both(raised_words(load_ahead(in[2] + x), p->mask));
    } else if (source == THIRDS) {
        vec words[4], pairs[4];
        load_word_channels(in[0] + 3 * x, 3, words);
        load_word_channels(in[1] + 3 * x, 3, pairs);
        for (int i = 0; i < 2; i++) {
            luma.half[i] = raised(words[2 * i]).half[1 - i];
            a.half[i] = v_shuffle8(pairs[2 * i], pick_a);
            b.half[i] = v_shuffle8(pairs[2 * i], pick_b);
        }
    } else {
        luma = raised(load_ahead(in[0] + x));
        if (source == NV12) {
            vec pairs = load_ahead(in[1] + x);
            a = both(v_shuffle8(pairs, pick_a)), b = both(v_shuffle8(pairs, pick_b));
        } else if (source == I420) {
            a = both(load_chroma_half(in[1] + (x >> 1)));
            b = both(load_chroma_half(in[2] + (x >> 1)));
        } else if (source == I444) {
            a = raised(load_ahead(in[1] + x)), b = raised(load_ahead(in[2] + x));
        } else {
            a = load_words(x, in[1]), b = load_words(x, in[2]);
        }
    }
    return (yuv_block){luma, a, b};
}

INLINE int yuv_to_rgb_vector(const vk_row *row, int source, int target)
{
    const vk_yuv_to_rgb p = *(const vk_yuv_to_rgb *)row->params;
    const u8 *in[3] = {row->in[0], source == YUYV ? NULL : row->in[1],
                       has_three_planes(source) ? row->in[2] : NULL};
    u8 *out[3] = {row->out[0], target == PLANAR ? row->out[1] : NULL,
                  target == PLANAR ? row->out[2] : NULL};
    const int streams = row->streams;
    FOR_LOADED_BLOCKS (x, row->width & ~1, VEC, yuv, load_yuv, in, source, &p) {
        vec levels[2][3], terms[3], channels[4];
        for (int i = 0; i < 2; i++) {
            vec y = v_add16(v_mulhi16(yuv.luma.half[i], v_set16(p.luma)), v_set16(p.bias));
            chroma_terms(v_xor(yuv.a.half[i], v_set16(0x8000)),
                         v_xor(yuv.b.half[i], v_set16(0x8000)), &p, terms);
            for (int c = 0; c < 3; c++)
                levels[i][c] = v_sar16(v_adds16(y, terms[c]), 6);
        }
        if (target == RGB3) {
            V_WRITE(even_odd3, streams, out[0] + 3 * x, 3 * VEC, levels[0], levels[1]);
            continue;
        }
        for (int c = 0; c < 3; c++) {
            channels[c] = v_pack_even_odd(levels[0][c], levels[1][c]);
            if (target == PLANAR)
                v_store(out[c] + x, channels[c]);
        }
        channels[3] = v_set16(0xffff);
        if (target == RGB4)
            store_channels(out[0] + 4 * x, 4, channels, streams);
    }
    return blocks_done(row->width & ~1, VEC);
}

INLINE void load_rgb(const u8 *const *in, ptrdiff_t x, int source, even_odd channels[3])
{
    vec words[4];
    if (source == PLANAR) {
        for (int c = 0; c < 3; c++)
            channels[c] = raised(v_load(in[c] + x));
        return;
    }
    load_word_channels(in[0] + source * x, source, words);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 2; i++)
            channels[c].half[i] = raised(words[(source * i + c) / 2]).half[(source * i + c) % 2];
}

INLINE vec luma_of(const even_odd channels[3], const vk_rgb_to_yuv *p)
{
    even_odd sum = both(v_set16(p->bias));
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 2; i++)
            sum.half[i] = v_add16(sum.half[i], v_mulhi16(channels[c].half[i], v_set16(p->luma[c])));
    return v_or(v_shr16(sum.half[0], 8), v_and(sum.half[1], v_set16(0xff00)));
}

/* `means` have 7 fractional bits. */
INLINE vec chroma_of(const vec means[3], const int16_t weights[3])
{
    vec sum = v_mulhrs16(means[0], v_set16(weights[0]));
    for (int c = 1; c < 3; c++)
        sum = v_add16(sum, v_mulhrs16(means[c], v_set16(weights[c])));
    return v_sar16(v_adds16(sum, v_set16(128 * 128 + 64)), 7);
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
    FOR_BLOCKS (x, row->width & ~1, VEC) {
        vec pairs[2][3], means[3], luma;
        for (int r = 0; r < rows; r++) {
            even_odd channels[3];
            load_rgb(in + (source == PLANAR ? 3 : 1) * r, x, source, channels);
            luma = luma_of(channels, &p);
            if (target != YUYV)
                store_ahead(out[r] + x, luma);
            for (int c = 0; c < 3; c++)
                pairs[r][c] = v_avg16(channels[c].half[0], channels[c].half[1]);
        }
        for (int c = 0; c < 3; c++)
            means[c] = v_shr16(rows == 1 ? pairs[0][c] : v_avg16(pairs[0][c], pairs[1][c]), 1);
        vec a = chroma_of(means, p.chroma[0]), b = chroma_of(means, p.chroma[1]);
        if (target == YUYV) {
            store422(out[0] + 2 * x, order, luma, v_pack_even_odd(a, b));
        } else if (target == NV12) {
            store_ahead(out[2] + x, v_pack_even_odd(a, b));
        } else if (target == I420) {
            store_half_ahead(out[2] + (x >> 1), a);
            store_half_ahead(out[3] + (x >> 1), b);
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
