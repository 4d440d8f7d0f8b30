/* Gamma on the way to 8 bits. params: the byte for each of the 65536 words. */
KERNEL(bayer_curve)
{
    const u8 *table = row->params;
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    ptrdiff_t x = from, end = row->width;
    /* Loads are what limits this, so one fetches four words. */
    for (; x + 4 <= end; x += 4) {
        uint64_t words;
        memcpy(&words, in + x, sizeof words);
        for (ptrdiff_t i = 0; i < 4; i++)
            out[x + i] = table[words >> 16 * i & 0xffff];
    }
    for (; x < end; x++)
        out[x] = table[in[x]];
}
