/* The steps of colour conversion and filtering that NEON does its own way. vector/README.md
 * describes them. A 16-bit multiplication takes twice as long as a widening one of bytes. */

INLINE vec v_levels(vec low, vec high)
{
    return vqshrun_high_n_s16(vqshrun_n_s16(S16(low), 6), S16(high), 6);
}

/* Shifting up clamps each level into the top byte of its word. */
INLINE vec v_levels_even_odd(vec even, vec odd)
{
    return vtrn2q_u8((vec)vqshluq_n_s16(S16(even), 2), (vec)vqshluq_n_s16(S16(odd), 2));
}

INLINE void v_write_levels3(u8 *to, int streams, const vec even[3], const vec odd[3])
{
    V_WRITE(bytes3, streams, to, 3 * VEC, v_levels_even_odd(even[0], odd[0]),
            v_levels_even_odd(even[1], odd[1]), v_levels_even_odd(even[2], odd[2]));
}

INLINE void v_store_levels_apart(u8 *to_a, u8 *to_b, vec a, vec b)
{
    vst1_u8(to_a, vqshrun_n_s16(S16(a), 6));
    vst1_u8(to_b, vqshrun_n_s16(S16(b), 6));
}

typedef struct {
    vec parts[4];
} v_rgb;

INLINE v_rgb v_load_rgb(const u8 *from, int size)
{
    v_rgb rgb = {0};
    load_channels(from, size, rgb.parts);
    return rgb;
}

INLINE uint16x8_t product(vec a, vec b, int half)
{
    return half ? vmull_high_u8(a, b) : vmull_u8(vget_low_u8(a), vget_low_u8(b));
}

INLINE uint16x8_t plus_product(uint16x8_t sum, vec a, vec b, int half)
{
    return half ? vmlal_high_u8(sum, a, b) : vmlal_u8(sum, vget_low_u8(a), vget_low_u8(b));
}

/* Each weight is multiplied as two bytes. */
INLINE vec v_weigh_rgb(v_rgb rgb, int size, const uint16_t weights[3], int bias)
{
    (void)size;
    uint16x8_t sums[2];
    for (int i = 0; i < 2; i++)
        for (int c = 0; c < 3; c++) {
            const vec high = vdupq_n_u8((u8)(weights[c] >> 8)), low = vdupq_n_u8((u8)weights[c]);
            sums[i] =
                c ? plus_product(sums[i], rgb.parts[c], high, i) : product(rgb.parts[c], high, i);
            sums[i] = vsraq_n_u16(sums[i], product(rgb.parts[c], low, i), 8);
        }
    return vaddhn_high_u16(vaddhn_u16(sums[0], U16(v_set16(bias))), sums[1], U16(v_set16(bias)));
}

INLINE void v_mean_differences(const v_rgb *rows, int size, int count, vec out[2])
{
    (void)size;
    uint16x8_t sums[3];
    for (int c = 0; c < 3; c++) {
        sums[c] = vpaddlq_u8(rows[0].parts[c]);
        if (count == 2)
            sums[c] = vpadalq_u8(sums[c], rows[1].parts[c]);
    }
    for (int i = 0; i < 2; i++) {
        vec difference = v_sub16(sums[2 * i], sums[1]);
        out[i] = count == 2 ? v_shl16(difference, 5) : v_shl16(difference, 6);
    }
}

INLINE vec v_row_weight(const u8 *weights, int index, int count)
{
    (void)count;
    return vdupq_n_u8(weights[index]);
}

INLINE void v_sum_rows(const u8 *const *rows, ptrdiff_t x, const vec *order, const vec *weights,
                       int count, vec sums[2])
{
    vec bytes = order ? v_shuffle8(v_load(rows[0] + x), *order) : v_load(rows[0] + x);
    for (int half = 0; half < 2; half++)
        sums[half] = (vec)product(bytes, weights[0], half);
    for (int i = 1; i < count; i++) {
        bytes = order ? v_shuffle8(v_load(rows[i] + x), *order) : v_load(rows[i] + x);
        for (int half = 0; half < 2; half++)
            sums[half] = (vec)plus_product(U16(sums[half]), bytes, weights[i], half);
    }
}

INLINE void v_sum_pairs(const u8 *const *rows, ptrdiff_t x, const vec *weights, int count,
                        vec sums[2][2])
{
    vec bytes[2];
    v_load_bytes2(rows[0] + x, bytes);
    for (int k = 0; k < 4; k++)
        sums[k / 2][k % 2] = (vec)product(bytes[k % 2], weights[0], k / 2);
    for (int i = 1; i < count; i++) {
        v_load_bytes2(rows[i] + x, bytes);
        for (int k = 0; k < 4; k++)
            sums[k / 2][k % 2] =
                (vec)plus_product(U16(sums[k / 2][k % 2]), bytes[k % 2], weights[i], k / 2);
    }
}

enum { PICK_GROUP = 4 };

INLINE vec v_filter_step(const vec *sum, const i16 *row, const int32_t *windows, vec picks,
                         vec weights, int is_narrow)
{
    const u8 *window = (const u8 *)(row + *windows);
    const int16x8_t taps =
        S16(is_narrow ? v_shuffle8(v_load(window), picks) : vqtbl2q_u8(vld1q_u8_x2(window), picks));
    const int16x4_t first = vget_low_s16(taps), weight = vget_low_s16(S16(weights));
    return (vec)vmlal_high_s16(sum ? vmlal_s16(S32(*sum), first, weight) : vmull_s16(first, weight),
                               taps, S16(weights));
}

INLINE vec v_words_of_sums(vec low, vec high)
{
    return (vec)vqshrun_high_n_s32(vqshrun_n_s32(S32(low), 13), S32(high), 13);
}

INLINE vec v_bytes_of_sums(const vec sums[4])
{
    return vqrshrn_high_n_u16(vqrshrn_n_u16(U16(v_words_of_sums(sums[0], sums[1])), 8),
                              U16(v_words_of_sums(sums[2], sums[3])), 8);
}
