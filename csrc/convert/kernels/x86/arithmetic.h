/* The steps of colour conversion and filtering that x86 does its own way. vector/README.md
 * describes them. */

INLINE vec v_levels(vec low, vec high)
{
    return v_packus16(v_sar16(low, 6), v_sar16(high, 6));
}

INLINE vec v_levels_even_odd(vec even, vec odd)
{
    return v_pack_even_odd(v_sar16(even, 6), v_sar16(odd, 6));
}

INLINE void v_write_levels3(u8 *to, int streams, const vec even[3], const vec odd[3])
{
    vec whole[2][3];
    for (int c = 0; c < 3; c++)
        whole[0][c] = v_sar16(even[c], 6), whole[1][c] = v_sar16(odd[c], 6);
    V_WRITE(even_odd3, streams, to, 3 * VEC, whole[0], whole[1]);
}

INLINE void v_store_levels_apart(u8 *to_a, u8 *to_b, vec a, vec b)
{
    store_halves(to_a, to_b, v_levels(a, b));
}

/* Three planes if `size` is 1. Otherwise, each word of two pixels in a vector of its own. */
typedef struct {
    vec parts[4];
} v_rgb;

INLINE v_rgb v_load_rgb(const u8 *from, int size)
{
    v_rgb rgb = {0};
    load_word_channels(from, size, rgb.parts);
    return rgb;
}

/* A channel of the even or the odd pixels, at the top of words. */
INLINE vec channel_of(v_rgb rgb, int size, int channel, int is_odd)
{
    const int byte = size == 1 ? 2 * channel + is_odd : size * is_odd + channel;
    return raised(rgb.parts[byte / 2]).half[byte % 2];
}

INLINE vec v_weigh_rgb(v_rgb rgb, int size, const uint16_t weights[3], int bias)
{
    vec sums[2] = {v_set16(bias), v_set16(bias)};
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 2; i++)
            sums[i] = v_add16(sums[i], v_mulhi16(channel_of(rgb, size, c, i), v_set16(weights[c])));
    return v_or(v_shr16(sums[0], 8), v_and(sums[1], v_set16(0xff00)));
}

INLINE void v_mean_differences(const v_rgb *rows, int size, int count, vec out[2])
{
    vec means[3], pairs[2];
    for (int c = 0; c < 3; c++) {
        for (int r = 0; r < count; r++)
            pairs[r] = v_avg16(channel_of(rows[r], size, c, 0), channel_of(rows[r], size, c, 1));
        means[c] = v_shr16(count == 1 ? pairs[0] : v_avg16(pairs[0], pairs[1]), 1);
    }
    out[0] = v_sub16(means[0], means[1]), out[1] = v_sub16(means[2], means[1]);
}

/* Rows are zipped in pairs, and each pair is one multiplication. */
INLINE vec v_row_weight(const u8 *weights, int index, int count)
{
    return v_set16(weights[index] | (index + 1 < count ? weights[index + 1] << 8 : 0));
}

INLINE void v_sum_rows(const u8 *const *rows, ptrdiff_t x, const vec *order, const vec *weights,
                       int count, vec sums[2])
{
    sums[0] = sums[1] = v_zero();
    for (int i = 0; i < count; i += 2) {
        vec a = load_ahead(rows[i] + x), b = i + 1 < count ? load_ahead(rows[i + 1] + x) : a;
        if (order)
            a = v_shuffle8(a, *order), b = v_shuffle8(b, *order);
        sums[0] = v_add16(sums[0], OP(maddubs_epi16)(v_lo8(a, b), weights[i]));
        sums[1] = v_add16(sums[1], OP(maddubs_epi16)(v_hi8(a, b), weights[i]));
    }
}

INLINE void v_sum_pairs(const u8 *const *rows, ptrdiff_t x, const vec *weights, int count,
                        vec sums[2][2])
{
    const vec order = EVEN_THEN_ODD;
    for (int i = 0; i < 2; i++)
        v_sum_rows(rows, x + i * VEC, &order, weights, count, sums[i]);
}

INLINE vec v_filter_step(const vec *sum, const i16 *row, const int32_t *windows, vec picks,
                         vec weights, int is_narrow)
{
    (void)is_narrow;
    vec products = v_madd16(pick_pairs(row, windows, picks), weights);
    return sum ? v_add32(*sum, products) : products;
}

INLINE vec v_words_of_sums(vec low, vec high)
{
    return v_halves_in_order(v_packus32(v_sar32(low, 13), v_sar32(high, 13)));
}

INLINE vec v_bytes_of_sums(const vec sums[4])
{
    vec whole[4];
    for (int i = 0; i < 4; i++)
        whole[i] = v_sar32(v_add32(sums[i], v_set32(1 << 20)), 21);
    return v_narrow32(whole[0], whole[1], whole[2], whole[3]);
}
