/* Vector forms of portable/bits.h, on 16-bit elements. */

#define SWAPPED LANE(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14)

VECTOR_KERNEL(read_words)
{
    const vk_words p = *(const vk_words *)row->params;
    const u16 *in = row->in[0];
    u16 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC / 2) {
        vec words = load_ahead(in + x);
        if (p.swap)
            words = v_shuffle8(words, SWAPPED);
        v_store(out + x, v_minu16(v_shr16_by(words, p.shift), v_set16(p.top)));
    }
    return blocks_done(row->width, VEC / 2);
}

VECTOR_KERNEL(write_words)
{
    const vk_words p = *(const vk_words *)row->params;
    const u16 *in = row->in[0];
    u16 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC / 2) {
        vec words = v_mullo16(v_load(in + x), v_set16(1 << p.shift));
        v_store(out + x, p.swap ? v_shuffle8(words, SWAPPED) : words);
    }
    return blocks_done(row->width, VEC / 2);
}

INLINE vec scaled_field(vec raised_words, vk_field p)
{
    vec field = v_and(raised_words, v_set16(p.mask));
    return v_mulhrs16(v_mulhi16(field, v_set16(p.scale)), v_set16(256));
}

INLINE vec fields_of(vec words, vk_field p)
{
    return scaled_field(v_shl16_by(words, p.shift), p);
}

VECTOR_KERNEL(read_field)
{
    const vk_field p = *(const vk_field *)row->params;
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC) {
        vec words[2];
        v_prefetch(in + x, 2 * VEC);
        v_load2(in + x, words);
        v_store(out + x, v_packus16(fields_of(words[0], p), fields_of(words[1], p)));
    }
    return blocks_done(row->width, VEC);
}

/* Field `top`, if not -1, already is at the top of its word and needs no shift. The field opposite
 * is then at the bottom, and needs no mask. */
INLINE int read_fields3_in(const vk_row *row, int top, int streams)
{
    vk_field p[3];
    memcpy(p, row->params, sizeof p);
    if (top >= 0)
        p[2 - top].mask = 0xffff;
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    FOR_LOADED_BLOCKS (x, row->width, VEC, words, load_words, in) {
        vec levels[2][3];
        for (int i = 0; i < 2; i++)
            for (int c = 0; c < 3; c++)
                levels[i][c] = scaled_field(
                    c == top ? words.half[i] : v_shl16_by(words.half[i], p[c].shift), p[c]);
        V_WRITE(even_odd3, streams, out + 3 * x, 3 * VEC, levels[0], levels[1]);
    }
    return blocks_done(row->width, VEC);
}

INLINE int is_on_top(const vk_field p[3], int top)
{
    return p[top].shift == 0 && p[2 - top].mask == (uint16_t)(0xffff << p[2 - top].shift);
}

VECTOR_KERNEL(read_fields3)
{
    return row->streams                ? read_fields3_in(row, -1, 1)
           : is_on_top(row->params, 0) ? read_fields3_in(row, 0, 0)
           : is_on_top(row->params, 2) ? read_fields3_in(row, 2, 0)
                                       : read_fields3_in(row, -1, 0);
}
