/* Two layouts of 10-bit YUV whose groups are too small to fill a lane, so that unpack_groups would
 * spend its time on overlapping stores. Both put samples at the top of their words. */

/* Three samples in each 32-bit word, as v210 and the Raspberry Pi's columns have them. */
KERNEL(unpack_thirds)
{
    const u32 *in = row->in[0];
    u16 *out = row->out[0];
    for (ptrdiff_t i = from, end = row->width; i < end; i++)
        for (int k = 0; k < 3; k++)
            out[3 * i + k] = (uint16_t)(in[i] >> 10 * k << 6);
}

/* NV15_4L4: tiles of 4x4 samples in 20 bytes. The input is the whole plane, and params its stride.
 */
KERNEL(unpack_4l4)
{
    const size_t stride = (size_t)*(const int *)row->params;
    const u8 *in = (const u8 *)row->in[0] + (size_t)(row->y / 4 * 4) * stride + row->y % 4 * 5;
    u16 *out = row->out[0];
    for (ptrdiff_t x = from, end = row->width; x < end; x += 4)
        for (int k = 0; k < 4; k++)
            out[x + k] = (uint16_t)(*(const u16 *)(in + 5 * x + k) >> 2 * k << 6);
}

#if VEC == 64
/* Here moving words about is cheaper than loading and storing lanes one by one. */
VECTOR_KERNEL(unpack_thirds)
{
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    FOR_BLOCKS (i, row->width, VEC / 2) {
        vec halves[2];
        v_prefetch(in + 4 * i, 2 * VEC);
        v_load_words2(in + 4 * i, halves);
        const vecw low = (vecw)halves[0], high = (vecw)halves[1];
        v_store_words3(out + 3 * i, (vec)(low << 6), (vec)(low >> 10 << 6 | high << 12),
                       (vec)(high << 2 & 0xffc0));
    }
    return blocks_done(row->width, VEC / 2);
}
#elif defined(VEC)
/* Each lane takes eight words, and makes three lanes of samples from their bytes 0, 8 and 16 on. */
VECTOR_KERNEL(unpack_thirds)
{
    static const uint16_t raise[] = {64, 16, 4, 64, 16, 4, 64, 16, 4, 64};
    const vec picks[3] = {LANE(0, 1, 1, 2, 2, 3, 4, 5, 5, 6, 6, 7, 8, 9, 9, 10),
                          LANE(2, 3, 4, 5, 5, 6, 6, 7, 8, 9, 9, 10, 10, 11, 12, 13),
                          LANE(5, 6, 6, 7, 8, 9, 9, 10, 10, 11, 12, 13, 13, 14, 14, 15)};
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    FOR_BLOCKS (i, row->width, VEC / 2) {
        vec samples[3];
        v_prefetch(in + 4 * i, 2 * VEC);
        for (int k = 0; k < 3; k++) {
            const run_reader run = {picks[k], v_table(raise + 2 * k % 3), v_set16(0xffc0)};
            samples[k] = read_run(v_load_spaced(in + 4 * i + 8 * k, 32), run);
        }
        for (int k = 0; k < 3; k++)
            v_store_spaced(out + 3 * i + 8 * k, 48, samples[k]);
    }
    return blocks_done(row->width, VEC / 2);
}
#endif

#ifdef VEC
/* Each lane takes the rows of two tiles. It loads the last 16 bytes of a tile for the last row, and
 * the first 16 for the others. */
VECTOR_KERNEL(unpack_4l4)
{
    static const uint16_t raise[] = {64, 16, 4, 1, 64, 16, 4, 1};
    const size_t stride = (size_t)*(const int *)row->params;
    const int y = row->y % 4, skipped = y == 3 ? 4 : 0, count = (row->width + 3) / 4 * 4;
    const u8 *in = (const u8 *)row->in[0] + (size_t)(row->y - y) * stride + skipped;
    const vec picks = v_add16(LANE(0, 1, 1, 2, 2, 3, 3, 4, 0, 1, 1, 2, 2, 3, 3, 4),
                              v_set16(257 * (5 * y - skipped)));
    const uintptr_t ahead = (uintptr_t)in + (size_t)(4 + y) * stride;
    u16 *out = row->out[0];
    FOR_BLOCKS (x, count, VEC / 2) {
        __builtin_prefetch((const void *)(ahead + 5 * (uintptr_t)x / 4));
        const vec words = v_lo64(v_shuffle8(v_load_spaced(in + 5 * x, 40), picks),
                                 v_shuffle8(v_load_spaced(in + 5 * x + 20, 40), picks));
        v_store(out + x, v_and(v_mullo16(words, v_table(raise)), v_set16(0xffc0)));
    }
    return blocks_done(count, VEC / 2);
}
#endif
