/* Vector forms of portable/shrink.h. A block is VEC results. */

VECTOR_KERNEL(pick)
{
    const vk_picks p = *(const vk_picks *)row->params;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    const int end = p.passes ? row->width / VEC * VEC : 0;
    for (int x = 0; x < end; x += VEC) {
        vec bytes = v_zero();
        for (int pass = 0, at = x; pass < p.passes; pass++, at += p.padded)
            bytes = v_or(bytes,
                         v_shuffle8(v_load_lanes(in, p.windows + at / 16), v_load(p.picks + at)));
        v_store(out + x, bytes);
    }
    return end;
}

/* Two neighbouring boxes share a word: 2 * across pixels and `across` chroma pairs. Each of those
 * places is loaded as a vector of its own, so no sum crosses a lane.
 *
 * The chroma terms carry a lift that puts white at 32767, where adding saturates. That leaves only
 * black to clamp, and the sums start with what cancels the lifts. */
INLINE int yuv_box_vector(const vk_row *row, int across)
{
    const vk_yuv_box p = *(const vk_yuv_box *)row->params;
    const int rows = row->inputs / 2, lift = 32767 - p.white;
    const vec black = v_set16(lift), bias = v_set16(lift + p.color.bias);
    const vec gain = v_set16(p.color.luma), start = v_set16(-lift * across * rows);
    const vec pick_a = raise_byte(p.color.order.at[2]), pick_b = raise_byte(p.color.order.at[3]);
    FOR_BLOCKS (x, row->width & ~1, VEC) {
        vec sums[3][2] = {{start, start}, {start, start}, {start, start}};
        for (int r = 0; r < rows;) {
            const u8 *chroma = row->in[2 * r + 1];
            vec places[4], terms[4][3];
            load_word_channels(chroma + across * x, across, places);
            for (int i = 0; i < across; i++) {
                vec pairs = v_xor(places[i], v_set16(0x8080));
                chroma_terms(v_shuffle8(pairs, pick_a), v_shuffle8(pairs, pick_b), &p.color,
                             terms[i]);
                for (int c = 0; c < 3; c++)
                    terms[i][c] = v_adds16(terms[i][c], bias);
            }
            /* Rows that share their chroma share its terms. */
            do {
                load_channels((const u8 *)row->in[2 * r] + across * x, across, places);
                for (int half = 0; half < 2; half++)
                    for (int i = 0; i < across; i++) {
                        vec y = v_mulhi16(raised(places[i]).half[half], gain);
                        for (int c = 0; c < 3; c++) {
                            vec value = v_adds16(y, terms[(half * across + i) / 2][c]);
                            sums[c][half] = v_add16(sums[c][half], v_max16(value, black));
                        }
                    }
            } while (++r < rows && row->in[2 * r + 1] == chroma);
        }
        for (int c = 0; c < 3; c++) {
            for (int half = 0; half < 2; half++)
                sums[c][half] =
                    v_mulhrs16(v_mulhi16(sums[c][half], v_set16(p.scale)), v_set16(512));
            v_store((u8 *)row->out[c] + x, v_pack_even_odd(sums[c][0], sums[c][1]));
        }
    }
    return blocks_done(row->width & ~1, VEC);
}

#define VECTOR_YUV_BOX(across)                                                                     \
    VECTOR_KERNEL(yuv_box##across)                                                                 \
    {                                                                                              \
        return yuv_box_vector(row, across);                                                        \
    }
YUV_BOXES(VECTOR_YUV_BOX)
