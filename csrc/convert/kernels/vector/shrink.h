/* Vector forms of portable/shrink.h. A block is VEC results. */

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

/* Two neighbouring boxes take `across` words of luma and as many of chroma. Each of those places
 * is loaded as a vector of its own, so a box is summed without moving any sample.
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
                load_word_channels((const u8 *)row->in[2 * r] + across * x, across, places);
                for (int i = 0; i < 2 * across; i++) {
                    vec y = v_mulhi16(raised(places[i / 2]).half[i % 2], gain);
                    for (int c = 0; c < 3; c++) {
                        vec value = v_max16(v_adds16(y, terms[i / 2][c]), black);
                        sums[c][i / across] = v_add16(sums[c][i / across], value);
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
