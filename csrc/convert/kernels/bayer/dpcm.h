/* MIPI's 10-8-10 code. Each sample depends on the last of its colour in its row, so the vector
 * kernel decodes several rows at once, and the output is a strip of rows one after the other.
 *
 * Codes 00sxxxxx step by ones, 010sxxxx by twos from 32 and 011sxxxx by fours from 65; s is the
 * sign. Codes 1xxxxxxx are the sample's top 7 bits. A row's first two are its top 8 bits.
 */

/* By a code's top four bits: its smallest step, and what each unit of its low four bits adds. */
static const int8_t dpcm_bases[16] = {0, 16, 0, -16, 32, -32, 65, -65};
static const int8_t dpcm_units[16] = {1, 1, -1, -1, 2, -2, 4, -4};

INLINE int dpcm_next(int code, int before)
{
    int step = dpcm_bases[code >> 4] + dpcm_units[code >> 4] * (code & 15);
    int coarse = (code & 127) * 8, is_coarse = -(code >> 7);
    return ((coarse + 3 + (coarse <= before)) & is_coarse) |
           (clamp_int(before + step, 0, 1023) & ~is_coarse);
}

/* `from` is a column of every row. */
KERNEL(dpcm_strip)
{
    const int width = row->in_width;
    for (int y = 0; y < VK_DPCM_ROWS; y++) {
        const u8 *in = row->in[y];
        u16 *out = (u16 *)row->out[0] + y * width;
        for (int x = from; x < width; x++)
            out[x] = (uint16_t)(x < 2 ? 4 * in[x] + 2 : dpcm_next(in[x], out[x - 2]));
    }
}

/* Row y of the picture, from the strip that holds it. */
KERNEL(dpcm_row)
{
    (void)from;
    memcpy(row->out[0], (const u16 *)row->in[0] + row->y % VK_DPCM_ROWS * row->width,
           2 * (size_t)row->width);
}

#ifdef VEC
/* Each lane works on four rows: a word for each of their two colours. */
enum { DPCM_LANES = VEC / 16 };

INLINE vec dpcm_next_vector(vecw codes, vec before)
{
    /* The tables' entries go to the high bytes, from where a shift extends their signs. */
    vec picks = (vec)((codes >> 4 << 8) | 128);
    vecs step = ((vecs)v_shuffle8(v_table(dpcm_bases), picks) >> 8) +
                ((vecs)v_shuffle8(v_table(dpcm_units), picks) >> 8) * (vecs)(codes & 15);
    vecs stepped = (vecs)v_minu16(v_max16(v_add16(before, (vec)step), v_zero()), v_set16(1023));
    vecs coarse = (vecs)(codes & 127) * 8, is_coarse = (vecs)codes > 127;
    return (vec)(((coarse + 4 + (coarse > (vecs)before)) & is_coarse) | (stepped & ~is_coarse));
}

/* Transposes the 4x4 values of 32 bits that each lane has in these vectors. */
INLINE void transpose_pairs(vec v[4])
{
    vec a = v_lo32(v[0], v[1]), b = v_lo32(v[2], v[3]);
    vec c = v_hi32(v[0], v[1]), d = v_hi32(v[2], v[3]);
    v[0] = v_lo64(a, b), v[1] = v_hi64(a, b), v[2] = v_lo64(c, d), v[3] = v_hi64(c, d);
}

/* Columns x to x + 15 of the rows from `top` on. Lanes beyond the strip repeat its rows. */
INLINE vec dpcm_block(const vk_row *row, int top, int x, vec before)
{
    _Alignas(VEC) u8 tile[4][DPCM_LANES][16];
    vec words[2][4];
    for (int y = 0; y < 4; y++) {
        for (int lane = 0; lane < DPCM_LANES; lane++) {
            const u8 *in = row->in[(top + 4 * lane + y) % VK_DPCM_ROWS];
            memcpy(tile[y][lane], in + x, 16);
        }
        words[0][y] = v_lo8(v_load(tile[y]), v_zero());
        words[1][y] = v_hi8(v_load(tile[y]), v_zero());
    }
    for (int half = 0; half < 2; half++) {
        transpose_pairs(words[half]);
        for (int i = 0; i < 4; i++) {
            vecw codes = (vecw)words[half][i];
            before = x || half || i ? dpcm_next_vector(codes, before) : (vec)(codes * 4 + 2);
            words[half][i] = before;
        }
        transpose_pairs(words[half]);
        for (int y = 0; y < 4; y++) {
            v_store(tile[y], words[half][y]);
            for (int lane = 0; lane < min_int(DPCM_LANES, VK_DPCM_ROWS / 4); lane++)
                memcpy((u16 *)row->out[0] + (top + 4 * lane + y) * row->in_width + x + 8 * half,
                       tile[y][lane], 16);
        }
    }
    return before;
}

VECTOR_KERNEL(dpcm_strip)
{
    const vk_row own = *row;
    const int count = own.in_width & ~15;
    for (int top = 0; top < VK_DPCM_ROWS; top += 4 * DPCM_LANES) {
        vec before = v_zero();
        for (int x = 0; x < count; x += 16)
            before = dpcm_block(&own, top, x, before);
    }
    return count;
}
#endif
