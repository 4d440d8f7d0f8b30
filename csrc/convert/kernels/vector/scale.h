/* Vector forms of the fixed-point filters in portable/scale.h. A block is VEC pixels. */

/* `channels` is 1 for plain rows, 2 for pairs and 3 for packed 4:2:2, whose lanes a shuffle sorts
 * by channel. */
INLINE int sum_rows_of(const vk_row *row, const present_rows *present, int channels, int count)
{
    const vk_row_sums p = *(const vk_row_sums *)row->params;
    const vec order = v_shuffle8(order422(p.order, 0),
                                 LANE(0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 9, 11, 13, 15));
    const int width = channels == 3 ? row->width & ~1 : row->width;
    const u8 *in[VK_MAX_INPUTS];
    u8 bytes[VK_MAX_INPUTS];
    vec weights[VK_MAX_INPUTS];
    u16 *out[3] = {row->out[0], row->out[channels > 1], row->out[channels - 1]};
    for (int i = 0; i < count; i++)
        in[i] = present->rows[i], bytes[i] = p.weights[present->index[i]];
    for (int i = 0; i < count; i++)
        weights[i] = v_row_weight(bytes, i, count);
    FOR_BLOCKS (x, width, VEC) {
        vec sums[2][2];
        if (channels == 1) {
            v_sum_rows(in, x, NULL, weights, count, sums[0]);
            v_store2(out[0] + x, sums[0][0], sums[0][1]);
        } else if (channels == 2) {
            v_sum_pairs(in, 2 * x, weights, count, sums);
            for (int k = 0; k < 4; k++)
                v_store(out[k / 2] + x + k % 2 * (VEC / 2), sums[k % 2][k / 2]);
        } else {
            for (int i = 0; i < 2; i++) {
                v_sum_rows(in, 2 * x + i * VEC, &order, weights, count, sums[i]);
                v_store(out[0] + x + i * (VEC / 2), sums[i][0]);
            }
            v_store(out[1] + (x >> 1), v_halves_in_order(v_lo64(sums[0][1], sums[1][1])));
            v_store(out[2] + (x >> 1), v_halves_in_order(v_hi64(sums[0][1], sums[1][1])));
        }
    }
    return blocks_done(width, VEC);
}

INLINE int sum_rows_in(const vk_row *row, int channels)
{
    present_rows present;
    find_present(row, &present);
    /* The usual counts get loops of their own, with the weights in registers. */
    switch (present.count) {
    case 0:
        return 0;
    case 1:
        return sum_rows_of(row, &present, channels, 1);
    case 2:
        return sum_rows_of(row, &present, channels, 2);
    case 3:
        return sum_rows_of(row, &present, channels, 3);
    case 4:
        return sum_rows_of(row, &present, channels, 4);
    default:
        return sum_rows_of(row, &present, channels, present.count);
    }
}

VECTOR_KERNEL(sum_rows)
{
    return sum_rows_in(row, 1);
}

VECTOR_KERNEL(sum_pairs)
{
    return sum_rows_in(row, 2);
}

VECTOR_KERNEL(sum_packed)
{
    return sum_rows_in(row, 3);
}

INLINE void filter_rows_of(const vk_row *row, const present_rows *present, int size, int to_bytes,
                           int count)
{
    const u8 *in[VK_MAX_INPUTS];
    vec weights[VK_MAX_INPUTS];
    u16 *out = row->out[0];
    for (int i = 0; i < count; i++) {
        in[i] = present->rows[i];
        weights[i] = v_set16(((const u16 *)row->params)[present->index[i]]);
    }
    FOR_BLOCKS (x, row->width, VEC) {
        vec low = v_set16(count / 2 + 64 * to_bytes), high = low;
        for (int i = 0; i < count; i++) {
            vec first = v_load(in[i] + size * x);
            vec a = size == 1 ? v_lo8(v_zero(), first) : first;
            vec b = size == 1 ? v_hi8(v_zero(), first) : v_load(in[i] + 2 * x + VEC);
            low = v_add16(low, v_mulhi16(a, weights[i]));
            high = v_add16(high, v_mulhi16(b, weights[i]));
        }
        if (to_bytes) {
            v_store((u8 *)out + x, v_packus16(v_shr16(low, 7), v_shr16(high, 7)));
        } else if (size == 1) {
            v_store2(out + x, low, high);
        } else {
            v_store(out + x, low);
            v_store(out + x + VEC / 2, high);
        }
    }
}

INLINE int filter_rows_vector(const vk_row *row, int size, int to_bytes)
{
    present_rows present;
    find_present(row, &present);
    if (present.count == 1)
        filter_rows_of(row, &present, size, to_bytes, 1);
    else if (present.count == 2)
        filter_rows_of(row, &present, size, to_bytes, 2);
    else if (present.count == 3)
        filter_rows_of(row, &present, size, to_bytes, 3);
    else
        filter_rows_of(row, &present, size, to_bytes, present.count);
    return blocks_done(row->width, VEC);
}

VECTOR_KERNEL(filter_rows_u8)
{
    return filter_rows_vector(row, 1, 0);
}

VECTOR_KERNEL(filter_rows_u16)
{
    return filter_rows_vector(row, 2, 0);
}

VECTOR_KERNEL(blend_rows)
{
    return filter_rows_vector(row, 1, 1);
}

/* One pass over a block, which starts the sums if it is the first. columns.h has the tables. */
INLINE void filter_pass(vec sums[][4], int is_first, const i16 *const *in, int count,
                        const int32_t *windows, const uint16_t *steps, int is_narrow)
{
    for (int i = 0; i < 4; i++) {
        const vec picks = v_load(steps + i * VEC), weights = v_load(steps + i * VEC + VEC / 2);
        for (int c = 0; c < count; c++)
            sums[c][i] =
                v_filter_step(is_first ? NULL : &sums[c][i], in[c],
                              windows + i * (VEC / 4 / PICK_GROUP), picks, weights, is_narrow);
    }
}

INLINE int filter_columns_in(const vk_row *row, vk_columns p, int count, int size, int passes,
                             int is_narrow)
{
    const i16 *in[2] = {row->in[0], row->in[count - 1]};
    u8 *out[2] = {row->out[0], row->out[count - 1]};
    FOR_BLOCKS (x, row->width, VEC) {
        const uint16_t *steps = p.steps + *p.patterns++;
        vec sums[2][4];
        filter_pass(sums, 1, in, count, p.windows, steps, is_narrow);
        for (int pass = 1; pass < passes; pass++)
            filter_pass(sums, 0, in, count, p.windows + pass * (VEC / PICK_GROUP),
                        steps + pass * 4 * VEC, is_narrow);
        p.windows += passes * (VEC / PICK_GROUP);
        for (int c = 0; c < count; c++) {
            if (size == 1)
                v_store(out[c] + x, v_bytes_of_sums(sums[c]));
            for (int i = 0; i < 2 && size == 2; i++)
                v_store(out[c] + 2 * x + i * VEC,
                        v_words_of_sums(sums[c][2 * i], sums[c][2 * i + 1]));
        }
    }
    return row->width;
}

#define VECTOR_COLUMNS(count, type)                                                                \
    VECTOR_KERNEL(filter##count##_columns_##type)                                                  \
    {                                                                                              \
        const vk_columns p = *(const vk_columns *)row->params;                                     \
        return p.passes == 0              ? 0                                                      \
               : VEC == 16 && p.is_narrow ? filter_columns_in(row, p, count, sizeof(type), 1, 1)   \
               : p.passes == 1            ? filter_columns_in(row, p, count, sizeof(type), 1, 0)   \
               : p.passes == 2 ? filter_columns_in(row, p, count, sizeof(type), 2, 0)              \
                               : filter_columns_in(row, p, count, sizeof(type), p.passes, 0);      \
    }
COLUMN_FILTERS(VECTOR_COLUMNS)

INLINE int pick_in(const vk_row *row, vk_picks p, int passes)
{
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    const size_t end = (size_t)row->width / VEC * VEC;
    for (size_t x = 0; x < end; x += VEC, p.windows += passes * (VEC / 16)) {
        vec bytes = v_zero();
        v_prefetch(in + *p.windows, passes * VEC);
        for (int pass = 0; pass < passes; pass++) {
            vec window = v_load_lanes(in, p.windows + pass, passes);
            bytes = v_or(bytes, v_shuffle8(window, v_load(p.picks + pass * (size_t)p.padded + x)));
        }
        v_store(out + x, bytes);
    }
    return (int)end;
}

VECTOR_KERNEL(pick)
{
    const vk_picks p = *(const vk_picks *)row->params;
    switch (p.passes) {
    case 0:
        return 0;
    case 2:
        return pick_in(row, p, 2);
    case 3:
        return pick_in(row, p, 3);
    default:
        return pick_in(row, p, p.passes);
    }
}
