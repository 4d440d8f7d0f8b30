/* Vector forms of the fixed-point filters in portable/scale.h. A block is VEC pixels. */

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
    /* The usual counts get loops of their own, with the weights in registers. */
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

/* The tables are padded to whole blocks, so only the last store needs care. */
INLINE int filter_columns_in(const vk_row *row, vk_columns p, int passes)
{
    const i16 *in = row->in[0];
    u8 *out = row->out[0];
    const int end = passes ? row->width : 0;
    for (int x = 0; x < end; x += VEC) {
        vec sums[4] = {v_set32(1 << 20), v_set32(1 << 20), v_set32(1 << 20), v_set32(1 << 20)};
        for (size_t at = (size_t)x, pass = 0; pass < (size_t)passes; pass++, at += (size_t)p.padded)
            for (size_t i = 0; i < 4; i++) {
                const int32_t *windows = p.windows + at / PICK_GROUP + i * (VEC / 4 / PICK_GROUP);
                vec pairs = v_pick_pairs(in, windows, v_load(p.picks + 2 * at + i * (VEC / 2)));
                vec weights = v_load(p.pick_weights + 2 * at + i * (VEC / 2));
                sums[i] = v_add32(sums[i], v_madd16(pairs, weights));
            }
        vec bytes = v_narrow32(v_sar32(sums[0], 21), v_sar32(sums[1], 21), v_sar32(sums[2], 21),
                               v_sar32(sums[3], 21));
        if (x + VEC <= end) {
            v_store(out + x, bytes);
        } else {
            u8 spare[VEC];
            v_store(spare, bytes);
            memcpy(out + x, spare, (size_t)(end - x));
        }
    }
    return end;
}

VECTOR_KERNEL(filter_columns)
{
    const vk_columns p = *(const vk_columns *)row->params;
    /* Shrinking by a little over 2 takes two passes, and gains a tenth from having them unrolled.
     */
    return p.passes == 2 ? filter_columns_in(row, p, 2) : filter_columns_in(row, p, p.passes);
}
