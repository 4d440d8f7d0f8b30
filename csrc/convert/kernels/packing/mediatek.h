/* MediaTek's MT2110T and MT2110R. A tile is 16 samples wide. Every four of its rows take 80 bytes:
 * 16 with the low two bits of all their samples, and then the high bytes. The kernels are given a
 * whole plane, and rows of whole tiles with each sample at the top of a word. */

/* Where the 80 bytes that hold row y start, in the leftmost tile. */
INLINE size_t partition_at(const vk_mediatek *p, int y)
{
    const int inside = y % p->tile_height;
    return (size_t)(y - inside) * (size_t)p->stride + (size_t)(inside / 4 * 80);
}

/* The first of the two low bits of a sample, among the 128 of its partition. */
INLINE int low_bits_at(const vk_mediatek *p, int x, int y)
{
    return p->is_raster ? 32 * y + 2 * x : 8 * x + 2 * y;
}

KERNEL(unpack_mediatek)
{
    const vk_mediatek p = *(const vk_mediatek *)row->params;
    const u8 *first = (const u8 *)row->in[0] + partition_at(&p, row->y);
    u16 *out = row->out[0];
    for (int x = from, y = row->y % 4; x < row->width; x += 16) {
        const u8 *in = first + x / 16 * 20 * p.tile_height;
        for (int i = 0; i < 16; i++) {
            const int bit = low_bits_at(&p, i, y), low = in[bit / 8] >> bit % 8 & 3;
            out[x + i] = (uint16_t)(in[16 + 16 * y + i] << 8 | low << 6);
        }
    }
}

/* Row y of this kernel is the rows 4y to 4y + 3 of the plane, since they share bytes. */
KERNEL(pack_mediatek)
{
    const vk_mediatek p = *(const vk_mediatek *)row->params;
    u8 *first = (u8 *)row->out[0] + partition_at(&p, 4 * row->y);
    for (int x = from; x < row->width; x += 16) {
        u8 out[80] = {0};
        for (int y = 0; y < 4; y++)
            for (int i = 0; i < 16; i++) {
                const int bit = low_bits_at(&p, i, y), word = ((const u16 *)row->in[y])[x + i];
                out[16 + 16 * y + i] = (u8)(word >> 8);
                out[bit / 8] |= (u8)((word >> 6 & 3) << bit % 8);
            }
        memcpy(first + x / 16 * 20 * p.tile_height, out, sizeof out);
    }
}

#ifdef VEC
/* Each lane takes one tile's row. Its low bits are shuffled to their samples and moved to the top
 * of their bytes, with the even and the odd bytes multiplied apart. */
VECTOR_KERNEL(unpack_mediatek)
{
    const vk_mediatek p = *(const vk_mediatek *)row->params;
    const u8 *first = (const u8 *)row->in[0] + partition_at(&p, row->y);
    const int y = row->y % 4, tile = 20 * p.tile_height, tiles = row->width / 16;
    /* Each row asks for its share of the next row of tiles. */
    const uintptr_t ahead =
        (uintptr_t)row->in[0] + (uintptr_t)(row->y + p.tile_height) * (uintptr_t)p.stride;
    u16 *out = row->out[0];
    uint8_t bytes[16];
    uint16_t factors[2][8];
    for (int i = 0; i < 16; i++) {
        bytes[i] = (uint8_t)(low_bits_at(&p, i, y) / 8);
        factors[i % 2][i / 2] = (uint16_t)(64 >> low_bits_at(&p, i, y) % 8);
    }
    const vec picks = v_table(bytes);
    const vecw even = (vecw)v_table(factors[0]), odd = (vecw)v_table(factors[1]);
    FOR_BLOCKS (i, tiles, VEC / 16) {
        const u8 *in = first + i * tile;
        __builtin_prefetch((const void *)(ahead + 20 * (uintptr_t)i), 0, 2);
        const vec high = v_load_spaced(in + 16 + 16 * y, tile);
        const vecw pairs = (vecw)v_shuffle8(v_load_spaced(in, tile), picks);
        const vec low = (vec)((pairs * even & 0xc0) | (pairs * odd & 0xc000));
        v_store2(out + 16 * i, v_lo8(low, high), v_hi8(low, high));
    }
    return 16 * blocks_done(tiles, VEC / 16);
}
#endif
